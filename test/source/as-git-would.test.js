import { expect, test } from 'vitest';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';

const writing = (content) => oneTask({ actions: [{ type: 'write', to: 'f', content }] });

test("in a git hook, the commit's author is not the new project's", async () => {
  const box = sandbox();
  const commands = ['git init', 'git commit --allow-empty -m first'];
  box.config(oneTask({ actions: commands.map((command) => ({ type: 'exec', command })) }));
  const env = { GIT_INDEX_FILE: '.git/index', GIT_AUTHOR_NAME: 'Other', GIT_AUTHOR_DATE: '@1000000000 +0000' };
  await box.ok('--dir cfg app', { env });
  expect(box.git('app', 'log', '--format=%an %as')).toMatch(/^Test User 20[2-9]/);
});

test("a launcher's setting gives way to the .npmrc of the workspace around the project", async () => {
  const box = sandbox();
  const script = "fs.writeFileSync('f', process.env.npm_config_tag ?? 'own')";
  box.config(oneTask({ actions: [{ type: 'exec', command: ['node', '-e', script] }] }));
  box.write('repo', { 'package.json': '{ "workspaces": ["*"] }', '.npmrc': 'tag="own" ; ours' });
  await box.ok('--dir cfg repo/app', { env: { npm_execpath: 'pnpm.cjs', npm_config_tag: 'given' } });
  expect(box.read('repo/app/f')).toBe('own');
});

test.skipIf(isWindows).each(['link/', 'Work(Acme)/'])('includeIf "gitdir:%s" gives setup.user', async (folder) => {
  const box = sandbox();
  box.config(writing('{{ setup.user.name }}'));
  box.write('.', { 'work.inc': '[user]\nname = At Work\n', 'Work(Acme)': {}, link: { link: 'Work(Acme)' } });
  box.git('.', 'config', '--global', `includeIf.gitdir:${box.root}/${folder}.path`, 'work.inc');
  await box.ok(`--dir cfg ${folder}app`);
  expect(box.read('link/app/f')).toBe('At Work');
});

test('any ref that git fetches is taken, and a name that is a branch and a tag gets a warning', async () => {
  const box = sandbox();
  box.config(writing('old'));
  box.commit();
  for (const ref of ['refs/review/jö+a@b', 'refs/remotes/up/HEAD', 'refs/tags/main'])
    box.git('cfg', 'update-ref', ref, 'HEAD');
  box.config(writing('new'));
  box.commit();
  const found = {};
  for (const [index, ref] of ['review/jö+a@b', 'up', 'main'].entries()) {
    const { warnings } = await box.json([box.url(), `app${index}`, '--branch', ref]);
    found[ref] = [box.read(`app${index}/f`), warnings.length];
  }
  expect(found).toEqual({ 'review/jö+a@b': ['old', 0], up: ['old', 0], main: ['new', 1] });
});

test('a file outside --subdir that cannot be written stops only the configs that need it', async () => {
  const box = sandbox();
  box.config(writing('x'), {}, 'cfg/web');
  box.config(writing('x'), { 'vault/.gitattributes': '* filter=crypt', 'vault/key': 'x' });
  box.commit();
  box.git('.', 'config', '--global', 'filter.crypt.smudge', 'false');
  box.git('.', 'config', '--global', 'filter.crypt.required', 'true');
  expect(await box.json([box.url(), 'a', '--subdir', 'web'])).toMatchObject({
    code: 0,
    warnings: ['git could not write vault here. It lies outside web, so it is left out.'],
  });
  expect((await box.run([box.url(), 'b'])).code).toBe(1);
});
