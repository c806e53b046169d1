import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { codeOf, describeError, failure, toSetupError } from '../base/errors.js';
import { own } from '../base/objects.js';
import { apiOf } from './api.js';
import type { FormRunner } from './form-runner.js';
import { isToken, newToken, Rejection, readJson, send, sendJson, typeOfFile } from './http.js';
import { sendPreviewFile } from './preview-files.js';
import type { FormState } from './protocol.js';

export interface RunningServer {
  url: string;
  /** Leads to `url` once. It is what the browser's command line gets, as other users of this machine can read that. */
  launchUrl: string;
  /** Waits for a Create that is under way, and tells whether there was one. */
  close(): Promise<boolean>;
}

const PAGE_FILES: Record<string, string> = { '': 'index.html', 'page.js': 'page.js', 'page.css': 'page.css' };
const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export async function serve(
  runner: FormRunner,
  initial: () => Promise<FormState>,
  port: number,
): Promise<RunningServer> {
  // Previewed pages see the second token in their address. It only reads previews.
  const [token, filesToken] = [newToken(), newToken()];
  let launchToken = newToken();
  const api = apiOf(runner, initial, `/${filesToken}`);
  const creating = new Set<Promise<void>>();

  const handle = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const { host = '', origin } = request.headers;
    // Another site's name may resolve to this machine too.
    if (![`127.0.0.1:${actualPort}`, `localhost:${actualPort}`].includes(host))
      throw new Rejection(403, 'Unknown host.');
    const [, first = '', ...rest] = (request.url ?? '').replace(/\?.*/, '').split('/');
    const isForFiles = isToken(first, filesToken);
    if (origin !== undefined && origin !== `http://${host}` && !(isForFiles && origin === 'null'))
      throw new Rejection(403, 'Foreign origin.');

    if (isForFiles) {
      const [id, ...path] = rest;
      return sendPreviewFile(
        runner,
        Number(id),
        decodeURIComponent(path.join('/')),
        `http://${host}/${filesToken}/${Number(id)}/`,
        response,
      );
    }
    if (isToken(first, launchToken)) {
      launchToken = newToken();
      return void response.writeHead(302, { location: `/${token}/` }).end();
    }
    if (!isToken(first, token)) throw new Rejection(403, 'Open the full address that "projectsetup ui" printed.');
    if (rest.length === 0) return void response.writeHead(302, { location: `/${token}/` }).end();

    const [name = '', call = ''] = rest;
    const file = request.method === 'GET' ? own(PAGE_FILES, name) : undefined;
    if (file) return send(response, typeOfFile(file), readFileSync(join(import.meta.dirname, 'page', file)));
    const handler = request.method === 'POST' && name === 'api' ? own(api, call) : undefined;
    if (!handler) throw new Rejection(404, 'Not found.');
    const handling = Promise.resolve(handler(await readJson(request), response));
    if (call !== 'create') return handling;
    creating.add(handling);
    return handling.finally(() => creating.delete(handling));
  };

  const server = createServer((request, response) => {
    response.setHeader('content-security-policy', PAGE_POLICY);
    response.setHeader('referrer-policy', 'strict-origin');
    response.setHeader('x-content-type-options', 'nosniff');
    response.setHeader('cache-control', 'no-store');
    handle(request, response).catch((error) => {
      if (response.headersSent) response.destroy();
      else
        sendJson(
          response.setHeader('connection', 'close'),
          { error: describeError(toSetupError(error)) },
          error instanceof Rejection ? error.status : 422,
        );
    });
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const problem = codeOf(error) === 'EADDRINUSE' ? 'is in use' : 'is not available';
    throw failure(`Port ${port} ${problem}.`, { hint: 'Choose another with --port, or leave it out.', cause: error });
  }
  const actualPort = (server.address() as AddressInfo).port;
  return {
    url: `http://127.0.0.1:${actualPort}/${token}/`,
    launchUrl: `http://127.0.0.1:${actualPort}/${launchToken}`,
    async close() {
      server.close();
      const wasCreating = creating.size > 0;
      await Promise.allSettled(creating);
      return wasCreating;
    },
  };
}
