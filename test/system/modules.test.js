import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { LENIENT, needsTsx, PACKAGES, resultWithUs, SAME, writeCase } from '../support/module-cases.js';
import { sandbox } from '../support/sandbox.js';

test.concurrent.for(['20', '22', '24'])(
  'on Node %s, modules mean what they mean to Node and tsx',
  async (version, { onTestFinished }) => {
    const box = sandbox({ cleanUp: onTestFinished });
    const build = `node-${process.platform}-${process.arch}`;
    box.write('.', { 'tools/package.json': '{}', 'theirs/package.json': '{}' });
    box.write('packages', PACKAGES);
    await box.exec('npm', ['install', `${build}@${version}`, 'tsx@4'], { cwd: 'tools' });
    const packages = new Set(Object.keys(PACKAGES).map((path) => `../packages/${path.split('/')[0]}`));
    await box.exec('npm', ['install', '--install-links', ...packages], { cwd: 'theirs' });
    const node = box.path('tools/node_modules', build, 'bin/node');
    const tsx = pathToFileURL(join(box.path('tools/node_modules/tsx'), 'dist/loader.mjs')).href;
    expect((await box.exec(node, ['--version'])).stdout).toContain(`v${version}.`);

    const [ours, theirs] = [{}, {}];
    for (const [index, [name, , files]] of [...SAME, ...LENIENT].entries()) {
      writeCase(box, `ours/${index}`, files);
      writeCase(box, `theirs/${index}`, files);
      const args = [...(needsTsx(files) ? ['--import', tsx] : []), 'probe.mjs'];
      theirs[name] = JSON.parse((await box.exec(node, args, { cwd: `theirs/${index}` })).stdout);
      ours[name] = (await resultWithUs(box, `ours/${index}`, node)).result;
    }
    const part = (results, cases) => Object.fromEntries(cases.map(([name]) => [name, results[name]]));
    expect(SAME.length).toBeGreaterThanOrEqual(60);
    expect(part(ours, SAME)).toEqual(part(theirs, SAME));
    for (const [name, result] of LENIENT) {
      expect(ours[name], name).toEqual(result);
      expect(theirs[name], name).toMatch(/Error$|^ERR_/);
    }
  },
);
