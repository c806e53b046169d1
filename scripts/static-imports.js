/** For tests, which import the source: `importSync(import(x))` becomes a static import, where the build makes it a require. */
export function withStaticImports(code) {
  const imports = [];
  const body = code.replace(/importSync\(\s*import\((['"].+?['"])\),?\s*\)/g, (_, specifier) => {
    imports.push(`import * as lazy${imports.length} from ${specifier};`);
    return `lazy${imports.length - 1}`;
  });
  return imports.join('') + body;
}
