/** The sections of a package.json of which a package stands in only one. */
export const NPM_SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies'];
