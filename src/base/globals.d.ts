/**
 * Loads a module on first use without awaiting, for the synchronous APIs that hooks get.
 * The build rewrites `importSync(import('./x.js'))` to a `require` of that module's chunk.
 */
declare function importSync<Module>(module: Promise<Module>): Module;

/** The package's version, filled in by the build. */
declare const PACKAGE_VERSION: string;

declare module 'ejs' {
  type Options = Record<string, unknown>;
  const ejs: {
    compile(template: string, options: Options): (data: object) => string;
    Template: new (template: string, options: Options) => { source: string; generateSource(): void };
  };
  export default ejs;
}

declare module '@babel/plugin-*' {
  const plugin: import('@babel/core').PluginTarget;
  export default plugin;
}
