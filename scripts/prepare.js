// npm runs this after an install in the checkout, before packing, and when installing from a git URL.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// Under `npm install -g <git-url>`, npm's own install of the build tools goes to the global folder instead of here.
if (!existsSync('node_modules/esbuild')) {
  execSync('npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts', { stdio: 'inherit' });
}
await import('./build.js');
