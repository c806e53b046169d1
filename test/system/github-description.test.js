import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { fleet, LINES } from '../support/fleet.js';

test("our requests, and the stand-in's replies, fit GitHub's published description", async () => {
  const box = await fleet({ kind: 'github' });
  // Installed, it would take 400 MB.
  const tarball = (await box.exec('npm', ['pack', '@octokit/openapi@24', '--silent'])).stdout.trim();
  await box.exec('tar', ['-xzf', tarball, 'package/generated/api.github.com.json']);
  const description = box.readJson('package/generated/api.github.com.json');
  const follow = (node) =>
    node.$ref
      ? follow(
          node.$ref
            .split('/')
            .slice(1)
            .reduce((at, key) => at[key], description),
        )
      : node;
  const problemsIn = (schema, value) => {
    const validate = new Ajv({ strict: false, coerceTypes: typeof value === 'string', validateFormats: false }).compile(
      follow(schema),
    );
    return validate(value) ? [] : validate.errors;
  };
  /** The fields in `value` that the schema does not have. */
  const inventedIn = (node, value) => {
    const schema = follow(node);
    if (Array.isArray(value)) return value.flatMap((item) => inventedIn(schema.items, item));
    if (typeof value !== 'object' || value === null) return [];
    return Object.keys(value).flatMap((key) =>
      schema.properties[key] ? inventedIn(schema.properties[key], value[key]) : key,
    );
  };

  await box.project('app', { 'a.txt': LINES.replace('five', 'mine') });
  box.git('.', 'clone', '--bare', box.bare('app'), box.bare('kim/own'));
  box.git('.', 'init', '--bare', box.bare('zoo'));
  for (const text of [LINES.replace('five', 'V'), LINES.replace('one', 'I'), LINES]) {
    box.evolve({ 'a.txt': text });
    await box.rollout([], ['--owner', 'github:acme', '--owner', 'github:kim']);
  }

  const used = new Set();
  for (const { method, path, query, body, status, reply } of box.forge.calls.filter(
    (call) => call.path !== '/graphql',
  )) {
    const route = Object.keys(description.paths).find((each) =>
      new RegExp(`^${each.replace('{pull_number}', '\\d+').replace(/\{.*?\}/g, '[^/]+')}$`).test(path),
    );
    const operation = description.paths[route][method.toLowerCase()];
    used.add(operation.operationId);
    for (const [name, value] of Object.entries(query)) {
      const { schema } = operation.parameters.map(follow).find((each) => each.name === name && each.in === 'query');
      expect(problemsIn(schema, value), `${route} ${name}`).toEqual([]);
    }
    const schema = operation.requestBody?.content['application/json'].schema;
    if (body) expect([...problemsIn(schema, body), ...inventedIn(schema, body)], route).toEqual([]);
    if (status < 300)
      expect(inventedIn(operation.responses[status].content['application/json'].schema, reply), route).toEqual([]);
  }
  expect([...used].sort()).toEqual([
    'pulls/create',
    'pulls/list',
    'pulls/update',
    'repos/list-for-authenticated-user',
    'repos/list-for-org',
    'repos/list-for-user',
  ]);
});
