import type { ServerResponse } from 'node:http';
import { posix } from 'node:path';
import { bytesOf, textOf } from '../tree/item.js';
import type { FormRunner } from './form-runner.js';
import { Rejection, send, typeOfFile } from './http.js';

/**
 * Serves a preview's file, so that a generated page finds its styles and images. The page runs no script, has an origin
 * of its own, and can load nothing but its neighbours. `base` is the absolute URL of the preview's root.
 */
export function sendPreviewFile(
  runner: FormRunner,
  id: number,
  path: string,
  base: string,
  response: ServerResponse,
): void {
  const file = runner.shownFile(id, path)?.after;
  if (file?.kind !== 'file') throw new Rejection(404, 'That file is not part of the preview.');
  const sources = `style-src ${base} 'unsafe-inline'; img-src ${base} data:; font-src ${base} data:`;
  response.setHeader(
    'content-security-policy',
    `sandbox; default-src 'none'; ${sources}; base-uri 'none'; form-action 'none'`,
  );
  response.setHeader('access-control-allow-origin', 'null');
  const type = typeOfFile(path);
  const text = /^text\/(html|css)/.test(type) ? textOf(file)?.text : undefined;

  // `/style.css` means the root that the project's own server will have, so the likely ones are tried.
  const locate = (whole: string, opening: string, address: string): string => {
    const candidates = [posix.dirname(path), '.', 'public', 'static'].map((root) => posix.join(root, address));
    const found = candidates.find((candidate) => runner.shownFile(id, candidate));
    return found ? opening + base + encodeURI(found) : whole;
  };
  send(
    response,
    type,
    text?.replace(/((?:href|src)=["']?|url\(["']?)\/(?!\/)([^"'\s)>?#]+)/g, locate) ?? bytesOf(file, path),
  );
}
