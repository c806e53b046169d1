import { execFileSync, spawn } from 'node:child_process';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { listen } from './servers.js';

const BACKEND = join(execFileSync('git', ['--exec-path'], { encoding: 'utf8' }).trim(), 'git-http-backend');

/** Serves the sandbox's repositories through `git http-backend`. Set `server.cut` to drop the connection mid-pack. */
export async function serveGit(box, { login } = {}) {
  const state = { requests: [], logins: [], cut: false };
  const server = createServer((request, response) => {
    state.requests.push(request.url);
    state.logins.push(request.headers.authorization);
    if (login && request.headers.authorization !== `Basic ${Buffer.from(login).toString('base64')}`) {
      response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
      return;
    }
    answerGit(box, box.root, request, response, state.cut);
  });
  return Object.assign(state, { address: `127.0.0.1:${await listen(server)}` });
}

/** Answers one request for a repository below `root`. */
export function answerGit(box, root, request, response, cut = false) {
  const url = new URL(request.url, 'http://localhost');
  const env = {
    ...box.env,
    GIT_PROJECT_ROOT: root,
    REMOTE_USER: 'someone',
    GIT_HTTP_EXPORT_ALL: '1',
    GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
    PATH_INFO: url.pathname,
    QUERY_STRING: url.search.slice(1),
    REQUEST_METHOD: request.method,
    CONTENT_TYPE: request.headers['content-type'] ?? '',
    HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
  };
  const backend = spawn(BACKEND, [], { env, stdio: ['pipe', 'pipe', 'ignore'] });
  request.pipe(backend.stdin.on('error', () => {}));
  const chunks = [];
  backend.stdout.on('data', (chunk) => chunks.push(chunk));
  backend.on('close', () => {
    const reply = Buffer.concat(chunks);
    const split = reply.indexOf('\r\n\r\n');
    const headers = Object.fromEntries(
      String(reply.subarray(0, split))
        .split('\r\n')
        .map((line) => line.split(': ')),
    );
    const body = reply.subarray(split + 4);
    response.writeHead(Number.parseInt(headers.Status ?? '200', 10), headers);
    if (cut && body.includes('PACK'))
      response.write(body.subarray(0, body.indexOf('PACK') + 40), () => response.destroy());
    else response.end(body);
  });
}
