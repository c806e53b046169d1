import fs from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { jsonSchemas } from '../../scripts/json-schemas.ts';
import { RECORD, ROOT, sandbox } from '../support/sandbox.js';

test.each(Object.entries(jsonSchemas()))('schemas/%s is up to date (else: npm run schemas)', async (name, schema) => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(join(ROOT, 'schemas', name));
});

test('the schemas take real files, and refuse wrong ones', async () => {
  const accepts = (name, data) => new Ajv({ strict: false }).validate(jsonSchemas()[`${name}.schema.json`], data);
  const box = sandbox();
  const minimal = join(ROOT, 'examples/minimal');
  await box.ok(['--dir', minimal, 'app', '--yes', '--save-answers', 'saved.json']);
  const config = parse(fs.readFileSync(join(minimal, 'setup.config.yaml'), 'utf8'));
  expect([
    accepts('config', config),
    accepts('answers', box.readJson('saved.json')),
    accepts('record', box.readJson(`app/${RECORD}`)),
  ]).toEqual([true, true, true]);

  const withAction = (action) => ({ ...config, tasks: [{ key: 'a', name: 'A', actions: [action] }] });
  expect(accepts('config', withAction({ type: 'write', to: 'a', content: 'x' }))).toBe(true);
  expect(accepts('config', withAction({ type: 'write', to: 'a', content: {} }))).toBe(false);
  expect(accepts('config', { ...config, routes: { allOf: [{ key: 'a', routes: { oneof: [] } }] } })).toBe(false);
});

test('the config schema describes every field, offers the question types, and offers nothing that needs code', () => {
  const fields = [];
  JSON.stringify(jsonSchemas()['config.schema.json'], (key, value) => {
    if (key === 'properties') fields.push(...Object.entries(value));
    return value;
  });
  expect(fields.filter(([, { description }]) => !description).map(([name]) => name)).toEqual([]);
  expect(fields.filter(([name]) => /^(handler|compute|validate|filter|answers)$/.test(name))).toEqual([]);
  expect(JSON.stringify(fields.filter(([name]) => name === 'type'))).toMatch(/^(?!.*modify).*"checkbox"/);
});
