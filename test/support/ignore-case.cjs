// Preloaded into the CLI: below a folder named "app", names ignore case, as on macOS and Windows.
const fs = require('node:fs');

const { readdirSync } = fs;

function spelledAsOnDisk(path) {
  const start = typeof path === 'string' ? path.indexOf('/app/') : -1;
  if (start === -1) return path;
  return path
    .slice(start + 5)
    .split('/')
    .reduce(
      (folder, name) => {
        let names = [];
        try {
          names = readdirSync(folder);
        } catch {
          // What does not exist keeps its spelling.
        }
        return `${folder}/${names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name}`;
      },
      path.slice(0, start + 4),
    );
}

const TAKING_PATHS = {
  1: [
    'lstatSync',
    'statSync',
    'existsSync',
    'readdirSync',
    'readFileSync',
    'writeFileSync',
    'openSync',
    'mkdirSync',
    'rmdirSync',
    'unlinkSync',
  ],
  2: ['renameSync', 'copyFileSync'],
};
for (const [count, names] of Object.entries(TAKING_PATHS)) {
  for (const name of names) {
    const real = fs[name];
    fs[name] = (...args) => real(...args.map((arg, index) => (index < count ? spelledAsOnDisk(arg) : arg)));
  }
}
