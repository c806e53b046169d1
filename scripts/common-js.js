// esbuild only splits ES modules. The chunks become CommonJS, as hooks' synchronous APIs load some on first use,
// and as only scripts can use V8's code cache on Node 20.
import { readFileSync } from 'node:fs';
import { transform } from 'esbuild';

const EXPORTS = /^export \{([^}]*)\};\n/m;

/** `inputs` are the files that the chunk was made of. */
export async function asCommonJs(chunk, inputs, options) {
  const converted = await transform(withPlainExports(chunk, inputs).replace(/importSync\(\s*import\(/g, '(require('), {
    ...options,
    format: 'cjs',
    supported: { 'dynamic-import': false },
  });
  // As a script, so that the names at the top, which a stack trace shows, stay.
  const { code } = await transform(converted.code, {
    target: options.target,
    minify: true,
    lineLimit: 200,
    legalComments: 'none',
  });
  // ASCII is read much faster, and takes half the memory. esbuild leaves other characters in expressions and tagged templates.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"use strict";${code.replace(/[\u0080-\uffff]/g, escaped)}`;
}

/** esbuild would define two getters for each export at every start. Only a variable that may change needs one. */
function withPlainExports(chunk, inputs) {
  const list = EXPORTS.exec(chunk)?.[1];
  if (!list || /\bdefault\b/.test(list)) return chunk;
  const namesAfter = (pattern, text) => [...text.matchAll(pattern)].map((match) => match[1]);
  const sources = inputs.filter((path) => /^src\/.*\.ts$/.test(path)).map((path) => readFileSync(path, 'utf8'));
  const constants = new Set([
    ...namesAfter(/^(?:async )?function\*? ([\w$]+)/gm, chunk),
    ...namesAfter(/^export (?:const|class) ([\w$]+)/gm, sources.join('\n')),
  ]);
  const members = list.split(',').map((item) => {
    const [local, name = local] = item.trim().split(' as ');
    return constants.has(local) ? `${name}: ${local}` : `get ${name}() { return ${local}; }`;
  });
  return chunk.replace(EXPORTS, () => `module.exports = { ${members.join(', ')} };\n`);
}
