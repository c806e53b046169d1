// Single functions, as the whole of semver would not shrink in the bundle.
export { default as satisfies } from 'semver/functions/satisfies.js';
export { default as maxSatisfying } from 'semver/ranges/max-satisfying.js';
export { default as minVersion } from 'semver/ranges/min-version.js';
export { default as validRange } from 'semver/ranges/valid.js';
