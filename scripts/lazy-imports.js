import { readFileSync } from 'node:fs';

const EAGER_IMPORTS = [
  // Only for subcommands that are programs of their own, which we do not have.
  [/commander[\\/]lib[\\/]command\.js$/, "require('node:child_process')"],
  // Only for its own loaders, which we replace.
  [/cosmiconfig[\\/]dist[\\/]ExplorerSync\.js$/, 'require("./defaults")'],
  // Only for searching folders, and we name the file.
  [/cosmiconfig[\\/]dist[\\/]ExplorerBase\.js$/, '__importDefault(require("env-paths"))'],
  [/cosmiconfig[\\/]dist[\\/]util\.js$/, '__importStar(require("fs"))'],
];

/** Keeps libraries from loading, at every start, code that they will not use. */
export const lazyImports = {
  name: 'lazy-imports',
  setup(build) {
    for (const [filter, call] of EAGER_IMPORTS) {
      let isPatched = true;
      build.onLoad({ filter }, ({ path }) => {
        const source = readFileSync(path, 'utf8');
        isPatched = source.split(call).length === 2;
        return { contents: source.replace(call, `new Proxy({}, { get: (_, name) => ${call}[name] })`) };
      });
      build.onEnd(() => ({ errors: isPatched ? [] : [{ text: `${filter} no longer holds ${call} exactly once.` }] }));
    }
  },
};
