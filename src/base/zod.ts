// The parts of zod that schemas are made of. Naming them keeps the rest out of the bundle.
export {
  array,
  boolean,
  custom,
  literal,
  looseObject,
  minLength,
  nullable,
  number,
  optional,
  record,
  regex,
  strictObject,
  string,
  tuple,
  union,
  unknown,
} from 'zod/mini';
