import fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { barriersOn, launchBrowser } from '../support/browser.js';
import { following } from '../support/following.js';
import { EXAMPLE, oneTask, ROOT, sandbox, snapshot } from '../support/sandbox.js';
import { startUi } from '../support/ui.js';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function open(box, args) {
  const { url } = await startUi(box, [...args, '--no-open']);
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  const click = (name) => page.getByRole('button', { name, exact: true }).click();
  const download = async (name, to) => {
    const [file] = await Promise.all([page.waitForEvent('download'), click(name)]);
    await file.saveAs(box.path(to));
  };
  const shows = (selector, text) => page.locator(selector).filter({ hasText: text }).waitFor();
  return { page, url, requests, click, download, shows };
}

test('Create, the zip, the saved answers and the copied command all give what the CLI gives', async () => {
  const box = sandbox();
  const { page, url, requests, click, download, shows } = await open(box, ['--dir', EXAMPLE, 'ui/shop']);
  await page.getByLabel('Package name').fill('Not Valid');
  await shows('.refusal', 'Use lower-case letters');
  expect(await page.getByRole('button', { name: 'Create' }).isDisabled()).toBe(true);
  await page.getByLabel('Package name').fill('shop');
  await page.getByLabel('Command-line tool').check();
  await page.getByLabel('Linting').uncheck();
  await page.getByLabel('Start a git repository?').uncheck();
  await page.getByLabel('Will you publish').check();
  await page.locator('main[aria-busy=false]').waitFor();
  await click('Copy command');
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  await download('Download zip', 'shop.zip');
  await download('Save answers', 'saved.json');
  await click('Create');
  await shows('dialog', 'Your project is ready');

  await box.ok([
    '--dir',
    EXAMPLE,
    'cli/shop',
    '--yes',
    '--select',
    'cli,tests',
    '--set',
    'git=false',
    '--set',
    'publish=true',
  ]);
  await box.ok(['--dir', EXAMPLE, 'saved/shop', '--answers', 'saved.json']);
  box.write('bin', {
    projectsetup: { text: `#!/bin/sh\nexec node ${join(ROOT, 'dist/cli.cjs')} "$@"\n`, mode: 0o755 },
  });
  await box.exec('sh', ['-c', `bin/${copied.replace('ui/shop', 'copied/shop')}`]);
  await box.exec('unzip', ['shop.zip', '-d', 'zip']);
  const expected = box.snapshot('cli/shop');
  expect(expected['bin/cli.js']).toMatch(/^\[x\]/);
  for (const way of ['ui', 'zip', 'saved', 'copied']) expect(box.snapshot(`${way}/shop`), way).toEqual(expected);
  expect(box.read('zip/COMMANDS-NOT-RUN.txt')).toContain('No commands');
  expect(requests.filter((address) => !address.includes(new URL(url).origin))).toEqual([]);
});

test("a generator-projectsetup config works, with its hook's question and loaded answers", async () => {
  const box = sandbox();
  const { page, click, shows } = await open(box, [
    '--dir',
    join(ROOT, 'test/fixtures/legacy/config'),
    'my-site',
    '--no-record',
  ]);
  box.write('.', { 'a.yaml': "select: [site/lint]\nanswers: { title: Tom & Jerry's, owner: { name: Zoë } }" });
  await page.locator('input[type=file]').setInputFiles(box.path('a.yaml'));
  await shows('.feedback', 'Answers loaded');
  await page.getByLabel('Starter pages').check();
  expect(await page.getByLabel('Page suffix').inputValue()).toBe('html');
  await click('Create');
  await shows('dialog', 'Your project is ready');
  expect(box.snapshot('my-site')).toEqual(snapshot(join(ROOT, 'test/fixtures/legacy/expected')));
});

test('markup in an answer stays text, and a generated page gets its styles but runs no script', async () => {
  const box = sandbox();
  const markup = '<script>document.title="hit"</script><img src=x onerror=document.title="hit">';
  box.config(oneTask({ template: 't', questions: [{ name: 'q', message: `Say ${markup}` }] }), {
    't/index.html.ejs': '<title>safe</title><link rel="stylesheet" href="/s.css"><h1>Hi</h1><%- q %>',
    't/s.css': 'h1 { color: rgb(1, 2, 3) }',
    't/z.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
  });
  const { page, url, click, shows } = await open(box, ['--dir', 'cfg', 'app']);
  await page.getByLabel(`Say ${markup}`).fill(markup);
  await shows('.code', markup);
  expect([await page.title(), await page.locator('main script, main img').count()]).toEqual(['app · projectsetup', 0]);

  await click('Page');
  await click('Phone');
  const heading = page.frameLocator('iframe').locator('h1');
  const seen = () => heading.evaluate((h1) => [getComputedStyle(h1).color, innerWidth, document.title, origin]);
  await expect.poll(seen, { timeout: 20_000 }).toEqual(['rgb(1, 2, 3)', 375, 'safe', 'null']);
  expect(await heading.evaluate(() => location.href + document.referrer)).not.toContain(new URL(url).pathname);
  await page.getByTitle('z.svg').click();
  await expect
    .poll(() => page.getByAltText('z.svg').evaluate((image) => image.naturalWidth), { timeout: 20_000 })
    .toBe(7);
});

test('a reload keeps the form, and Escape does not hide a Create that then fails', async () => {
  const box = sandbox();
  const waiting = ['node', '-e', "setInterval(() => fs.existsSync('../go') && process.exit(7), 20)"];
  const questions = [
    { name: 'q', message: 'Type' },
    { name: 'pw', type: 'password', message: 'Password' },
  ];
  box.config(
    oneTask({
      questions,
      actions: [
        { type: 'write', to: 'a', content: '{{ q }}' },
        { type: 'exec', command: waiting },
      ],
    }),
  );
  const { page, click, shows } = await open(box, ['--dir', 'cfg', 'app']);
  await page.getByLabel('Password').fill('s3cret');
  await page.getByLabel('Type').fill('typed');
  await shows('.code', 'typed');
  await page.waitForFunction(() => Object.values(sessionStorage).join().includes('typed'));
  await page.reload();
  expect([await page.getByLabel('Type').inputValue(), await page.getByLabel('Password').inputValue()]).toEqual([
    'typed',
    '',
  ]);

  await click('Create');
  await shows('dialog', 'Running node');
  for (const _ of [1, 2, 3]) await page.keyboard.press('Escape');
  box.write('.', { go: '' });
  await shows('dialog', 'exited with code 7');
});

test('quick typing ends on the last text, however slow the plans are', async () => {
  const box = sandbox();
  const hook =
    "exports.run = async ({ answers, files }) => { await new Promise((done) => setTimeout(done, answers.q.length % 2 ? 200 : 5)); files.write('a', answers.q + '!'); files.write('b', ''); };";
  box.config(oneTask({ entry: 'hook.js', questions: [{ name: 'q', message: 'Type' }] }), { 'hook.js': hook });
  const { page, shows } = await open(box, ['--dir', 'cfg', 'app']);
  await page.getByLabel('Type').pressSequentially('the quick brown fox jumps', { delay: 15 });
  await page.locator('main[aria-busy=false]').waitFor();
  await shows('.code', 'the quick brown fox jumps!');
  expect(await page.getByLabel('Type').inputValue()).toBe('the quick brown fox jumps');
  expect(await page.locator('.tree button:has(.affected)').allInnerTexts()).toEqual(['a']);
});

test('editing the config refreshes the page, an error names file and line, and conflicts are settled there', async () => {
  const box = sandbox();
  box.config(oneTask({ template: 't' }), { 't/a.ejs': 'first', 't/b': 'ours' });
  box.write('app', { a: 'mine\n', b: 'mine\n' });
  const { page, click, shows } = await open(box, ['--dir', 'cfg', 'app']);
  await shows('.diff', '+first');
  fs.writeFileSync(box.path('cfg/t/a.ejs'), '\n<%= nope %>');
  await shows('.problem', 't/a.ejs:2');
  const config = box.read('cfg/setup.config.json');
  box.write('cfg', { 'setup.config.json': '{\n\n]' });
  await shows('.problem', 'setup.config.json:3');
  box.write('cfg', { 'setup.config.json': config, 't/a.ejs': 'second', 't/new/c': 'c' });
  await shows('.diff', '+second');
  await page.getByTitle('new/c').waitFor();

  await click('Create');
  await page.getByLabel('What to do with a').selectOption("Take the config's");
  await click('Continue');
  await shows('dialog', 'Your project is ready');
  expect(box.files()).toEqual({ a: 'second', b: 'mine\n', 'new/c': 'c' });
});

test('long lists and the tree can be searched, the tree is one Tab stop, and code has colours and numbers', async () => {
  const box = sandbox();
  const keys = [...Array.from({ length: 59 }, (_, index) => `m${index}`), 'redis'];
  box.config(
    {
      questions: [{ name: 'q', message: 'Word', pattern: '^[a-z]*$' }],
      tasks: [
        { key: 'base', name: 'Base', template: 't' },
        ...keys.map((key) => ({
          key,
          name: key,
          description: 'A long description, which would not fit beside the name',
        })),
      ],
      routes: { allOf: [{ key: 'base', routes: { message: 'Modules', manyOf: keys.map((key) => ({ key })) } }] },
    },
    {
      't/src/lib/a.js': '/* one\ntwo */\nconst a = "<b>";\n',
      't/src/b.js': 'b',
      't/README.md': '# Hi',
      't/c.js': 'let x = 1;\nlet y = 3;\n',
    },
  );
  box.write('app', { 'c.js': 'let x = 1;\nlet y = 2;\n' });
  const { page, click, shows } = await open(box, ['--dir', 'cfg', 'app']);
  await page.getByLabel('Search: Modules').fill('RED');
  await shows('.search', '1 of 60, 0 ticked');
  await page.getByLabel(/^redis/).check();
  const [name, description] = await Promise.all(
    ['.choice span', '.choice small'].map((each) => page.locator(each).boundingBox()),
  );
  expect([description.x, description.y >= name.y + name.height]).toEqual([name.x, true]);

  await page.getByLabel('Search the files').focus();
  const press = async (...pressed) => {
    for (const key of pressed) await page.keyboard.press(key);
    return page.evaluate(() => document.activeElement.getAttribute('aria-label') ?? document.activeElement.textContent);
  };
  expect([await press('Tab'), await press('Home', 'ArrowRight'), await press('ArrowDown')]).toEqual([
    'README.md',
    'lib',
    'a.js',
  ]);
  await shows('.hljs-string', '"<b>"');
  const numbers = () =>
    page.locator('.line').evaluateAll((lines) => lines.map((line) => getComputedStyle(line, '::before').content));
  expect([await page.locator('.hljs-comment').allInnerTexts(), await numbers()]).toEqual([
    ['/* one', 'two */'],
    ['" 1"', '" 2"', '" 3"'],
  ]);
  expect(await press('Tab')).toBe('Content of src/lib/a.js');
  expect(await press('Shift+Tab', 'ArrowLeft', 'ArrowLeft', 'ArrowDown')).toBe('b.js');
  expect(await barriersOn(page)).toEqual([]);

  await page.getByLabel('Search the files').fill('c.js');
  expect(await page.getByRole('treeitem').count()).toBe(1);
  await page.getByRole('treeitem').click();
  await shows('.added .hljs-number', '3');
  expect(await numbers()).toEqual(['"     "', '" 1  1"', '" 2   "', '"    2"']);
  await page.getByLabel('Word').fill('1');
  await shows('.refusal', 'It must match');
  expect(await barriersOn(page)).toEqual([]);
  await page.getByLabel('Word').fill('');
  await click('Create');
  await page.locator('dialog summary').click();
  await shows('dialog .added', 'let y = 3');
  expect(await barriersOn(page)).toEqual([]);
  await click('Continue');
  await shows('dialog', 'Your project is ready');
  expect([await barriersOn(page), box.readJson('app/.projectsetup.json').setups[0].select]).toEqual([
    [],
    ['base/redis'],
  ]);
  await click('Close');
  box.write('cfg', { 't/broken.ejs': '<%= nope %>' });
  await shows('.problem', 'nope');
  expect(await barriersOn(page)).toEqual([]);
});

test('a project that is behind shows the new commits, and each conflict can be given a side before Update', async () => {
  const lines = (...values) =>
    values
      .map(
        (value, index) =>
          `const v${index} = '${value}';\n${[1, 2, 3, 4].map((gap) => `use(${index}, ${gap});\n`).join('')}`,
      )
      .join('');
  const box = await following({ 'a.js': lines('old', 'old'), 'logo.png': '\0old', 'later.txt': 'old\n' });
  box.write('app', { 'a.js': lines('mine', 'mine'), 'logo.png': '\0mine', 'later.txt': 'mine\n' });
  box.evolve({ 'a.js': lines('new', 'new'), 'logo.png': '\0new', 'later.txt': 'new\n' });
  const before = box.files();
  const { page, click, shows } = await open(box, [box.url(), 'app']);
  await shows('.commits', 'Next version');
  await page.getByRole('group', { name: 'Conflict 1 of 2' }).getByRole('radio', { name: 'Keep mine' }).check();
  await page.getByRole('group', { name: 'Conflict 2 of 2' }).getByRole('radio', { name: "Take the config's" }).check();
  await shows('.tree button', 'a.jssettled');
  expect(await barriersOn(page)).toEqual([]);
  await page.locator('.news button', { hasText: 'logo.png' }).click();
  await page.getByRole('group', { name: 'cannot be merged' }).getByRole('radio', { name: "Take the config's" }).check();
  await click('Update');
  await shows('dialog .problem', 'later.txt');
  expect(await barriersOn(page)).toEqual([]);
  expect(box.files()).toEqual({
    ...{ '.keep': '', 'a.js': lines('mine', 'new'), 'logo.png': '\0new' },
    'later.txt': '<<<<<<< project\nmine\n=======\nnew\n>>>>>>> config\n',
  });
  expect(box.readJson('app/.projectsetup.json').setups[0].conflicts).toEqual(['later.txt']);
  await box.ok('undo app');
  expect(box.files()).toEqual(before);
});
