// How we know our own commits. A trailer holds a hash of the rest of the commit, so an amended or rebased one no longer counts.

import { shortHash } from '../base/hash.js';

export interface CommitParts {
  tree: string;
  parents: string[];
  /** As in a commit: name, address, time and zone. */
  committer: string;
  message: string;
}

export interface Seal {
  /** Which config, and at which commits. */
  config: string;
  state: string;
  /** `alone` sits right on the default branch. `added` has other people's work below it. */
  kind: 'alone' | 'added';
}

export const TRAILER_NAME = 'Projectsetup-Rollout';
const TRAILER = new RegExp(`\\n\\n${TRAILER_NAME}: (\\w+) (\\w+) (alone|added) (\\w+)\\n*$`);

export function sealedMessage(parts: CommitParts, seal: Seal): string {
  return `${parts.message}\n\n${TRAILER_NAME}: ${seal.config} ${seal.state} ${seal.kind} ${hashOf(parts, seal)}`;
}

/** Reads the output of `git cat-file commit`. */
export function readCommit(object: string): { parents: string[]; seal: Seal | undefined } {
  const end = object.indexOf('\n\n');
  const valuesOf = (name: string): string[] =>
    object
      .slice(0, end)
      .split('\n')
      .flatMap((line) => (line.startsWith(`${name} `) ? line.slice(name.length + 1) : []));
  const [body, parents] = [object.slice(end + 2), valuesOf('parent')];
  const [trailer, config = '', state = '', kind, hash] = TRAILER.exec(body) ?? [];
  if (!trailer) return { parents, seal: undefined };
  const seal = { config, state, kind } as Seal;
  const parts = {
    tree: valuesOf('tree').join(),
    parents,
    committer: valuesOf('committer').join(),
    message: body.slice(0, -trailer.length),
  };
  return {
    parents,
    seal: hash === hashOf(parts, seal) && valuesOf('author').join() === parts.committer ? seal : undefined,
  };
}

function hashOf({ tree, parents, committer, message }: CommitParts, { config, state, kind }: Seal): string {
  return shortHash(JSON.stringify([tree, parents, committer, message, config, state, kind]));
}
