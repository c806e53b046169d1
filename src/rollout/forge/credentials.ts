import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { toPosix, uniqueName } from '../../base/disk.js';
import { quoteCommand } from '../../base/escaping.js';
import type { Site } from './sites.js';

/**
 * Lets git log in to each site with that site's token, which so stays out of variables, arguments and files.
 * `folder` must be private. Gives git's settings, and the function that ends it.
 */
export async function lendTokensToGit(all: Site[], folder: string): Promise<{ settings: string[]; end(): void }> {
  const sites = all.filter(({ token }) => token);
  if (sites.length === 0) return { settings: [], end() {} };
  const server = createServer((connection) => {
    let question = '';
    connection.on('error', () => {});
    connection.on('data', (chunk) => {
      question += chunk;
      if (!question.endsWith('\n\n')) return;
      const asked = (name: string): string | undefined => new RegExp(`^${name}=(.*)$`, 'm').exec(question)?.[1];
      const site = sites.find(
        ({ url }) => new URL(url).origin === `${asked('protocol')}://${asked('host')?.toLowerCase()}`,
      );
      connection.end(
        site ? `username=${site.kind === 'github' ? 'x-access-token' : 'oauth2'}\npassword=${site.token}\n` : '',
      );
    });
  });
  const socket = process.platform === 'win32' ? `\\\\.\\pipe\\projectsetup-${uniqueName()}` : join(folder, 's');
  await once(server.listen(socket).unref(), 'listening');
  // git hands a helper to sh, on Windows too.
  const words = [toPosix(process.execPath), toPosix(join(import.meta.dirname, 'credential-helper.cjs')), socket];
  // git also calls it to store what it got, which is not worth starting Node for.
  const helper = `!f() { [ "$1" != get ] || ${quoteCommand(words, 'posix')}; }; f`;
  // The empty value turns the user's own helpers off there. They would store the token.
  const settings = sites.flatMap(({ url }) =>
    ['', helper].map((value) => `credential.${new URL(url).origin}.helper=${value}`),
  );
  return { settings, end: () => void server.close() };
}
