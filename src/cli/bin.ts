// The executable.
import { loadChunk, saveCodeCache } from './chunks.js';

const args = process.argv.slice(2);
const [first = ''] = args;
const command = /^[a-z]+$/.test(first) ? first : 'new';
if (command !== 'cache')
  process.on('exit', (code) => saveCodeCache(code === 0 && !args.includes('--dry-run') ? command : undefined));
// `test` and `rollout` start their workers through here as well.
if (process.send && /^--(case|rollout)-worker$/.test(first)) loadChunk(`./${first.slice(2)}.cjs`);
else (loadChunk('./main.cjs') as typeof import('./main.js')).main(args);
