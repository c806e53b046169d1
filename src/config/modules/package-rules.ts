// A chunk of its own, as most configs import no package.
export { moduleResolve } from 'import-meta-resolve';
export { resolveExports, resolveImports } from 'resolve-pkg-maps';
