import { pathToFileURL } from 'node:url';
import { prefixed } from './following.js';
import { serveForge } from './forge.js';
import { oneTask, RECORD, sandbox } from './sandbox.js';

export const BRANCH = 'projectsetup/config';
export const LINES = 'one\ntwo\nthree\nfour\nfive\n';

/** A config at acme/config, and the means to make repositories that follow it. `kind` puts them all on a forge. */
export async function fleet({
  kind,
  templates = { 'a.txt': LINES },
  task = {},
  rest = {},
  files = {},
  box = sandbox(),
} = {}) {
  for (const name of Object.keys(box.env)) if (/^(GH_|GITHUB_|GITLAB_|GL_|CI_)/.test(name)) delete box.env[name];
  const forge = kind && (await serveForge(box, kind));
  const bare = (name) => `remotes/${name.includes('/') ? name : `acme/${name}`}.git`;
  const onDisk = (name) => pathToFileURL(box.path(bare(name))).href;
  const address = (name) => (forge ? `${forge.url}/${bare(name).slice('remotes/'.length)}` : onDisk(name));
  /** For what people do themselves, who need no token. */
  const direct = forge
    ? {
        GIT_CONFIG_COUNT: '1',
        GIT_CONFIG_KEY_0: `url.${box.url('remotes')}/.insteadOf`,
        GIT_CONFIG_VALUE_0: `${forge.url}/`,
      }
    : {};

  const publish = (folder, name, changes = {}, message = 'Change') => {
    const commit = box.commit(folder, changes, message);
    if (!box.exists(bare(name))) box.git('.', 'init', '--bare', bare(name));
    box.git(folder, 'push', onDisk(name), 'HEAD');
    return commit;
  };
  box.config(oneTask({ template: 't', ...task }, rest), { ...prefixed('t', templates), ...files });
  publish('cfg', 'config');

  const inRemote = (name, ...args) => box.git(bare(name), ...args);
  const as = (args, cwd) => box.json(args, { cwd, env: direct });
  return Object.assign(box, {
    ...{ forge, bare, address, publish, inRemote, as },
    tip: (name, branch = BRANCH) => inRemote(name, 'for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`),
    onBranch: (name, path) => inRemote(name, 'show', `${BRANCH}:${path}`),

    /** Makes the repository `name`, with a project at each of `at`, and then these edits. */
    async project(name, edits = {}, { at = ['.'], flags = [] } = {}) {
      for (const path of at)
        await box.ok([address('config'), `work/${name}/${path}`, '--yes', ...flags], { env: direct });
      return publish(`work/${name}`, name, edits);
    },

    evolve(changed, { message = 'Next version', task: nextTask, rest: nextRest, files: more } = {}) {
      if (nextTask || nextRest) box.config(oneTask({ template: 't', ...task, ...nextTask }, { ...rest, ...nextRest }));
      return publish('cfg', 'config', { ...prefixed('t', changed), ...more }, message);
    },

    rewriteRecord(name, change) {
      const record = box.readJson(`work/${name}/${RECORD}`);
      change(record.setups[0]);
      publish(`work/${name}`, name, { [RECORD]: JSON.stringify(record) });
    },

    /** Checks the rollout's branch out in the project's working copy, and gives that folder. */
    review(name) {
      box.git(`work/${name}`, 'fetch', onDisk(name), BRANCH);
      box.git(`work/${name}`, 'checkout', '-B', BRANCH, 'FETCH_HEAD');
      return `work/${name}`;
    },

    rolloutArguments: (names, ...flags) => ['rollout', address('config'), ...names.map(address), ...flags],

    async rollout(names, flags = [], env = {}) {
      const result = await box.json(box.rolloutArguments(names, ...flags), { env: { ...forge?.env, ...env } });
      return { ...result, statuses: result.repositories?.map(({ status }) => status), first: result.repositories?.[0] };
    },
  });
}
