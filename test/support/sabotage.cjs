// Preloaded into the CLI. At its Nth call that changes the disk, it fails (ENOSPC), or sends itself a signal.
const fs = require('node:fs');

const { SABOTAGE_AT, SABOTAGE_HOW, SABOTAGE_PATHS } = process.env;
let calls = 0;
let depth = 0;

for (const name of [
  'writeFileSync',
  'copyFileSync',
  'renameSync',
  'mkdirSync',
  'rmdirSync',
  'unlinkSync',
  'symlinkSync',
  'chmodSync',
]) {
  const real = fs[name];
  fs[name] = (...args) => {
    const counts = depth === 0 && args.some((arg) => typeof arg === 'string' && new RegExp(SABOTAGE_PATHS).test(arg));
    if (counts && ++calls === Number(SABOTAGE_AT)) {
      process.stderr.write('[sabotaged]');
      if (SABOTAGE_HOW === 'fail')
        throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
      process.kill(process.pid, SABOTAGE_HOW);
    }
    depth++;
    try {
      return real(...args);
    } finally {
      depth--;
    }
  };
}
