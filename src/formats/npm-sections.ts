/** The sections of a package.json of which a package stands in only one. */
export const NPM_SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies'];

export const ALL_NPM_SECTIONS = [...NPM_SECTIONS, 'peerDependencies'];
