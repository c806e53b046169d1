import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Writes dist/types: the declarations that index.ts reaches, and no others. */
export function buildTypes() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  const options = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/all-types'];
  execFileSync(process.execPath, [tsc, ...options], { stdio: 'inherit' });
  const reached = new Set(['index.d.ts']);
  for (const file of reached) {
    cpSync(join('dist/all-types', file), join('dist/types', file));
    for (const [, path] of readFileSync(join('dist/all-types', file), 'utf8').matchAll(/from '(\..*)\.js'/g)) {
      reached.add(join(dirname(file), `${path}.d.ts`));
    }
  }
  rmSync('dist/all-types', { recursive: true });
}
