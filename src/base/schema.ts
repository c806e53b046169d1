// Schemas that say yes or no by themselves. zod, which is slow to load and builds a copy of what it checks, is only
// needed to say what is wrong and to make the JSON Schemas.

import type * as z from 'zod/mini';
import { isPlainObject } from './objects.js';

export type Zod = typeof import('./zod.js');

export interface Schema<Value = unknown> {
  /** Never passes what zod refuses. It may refuse more, as zod is then asked. */
  passes(value: unknown): value is Value;
  inZod(zod: Zod): z.ZodMiniType;
}

export type Infer<Of> = Of extends Schema<infer Value> ? Value : never;

type Fields = Record<string, Schema>;
type OptionalKeys<Shape> = { [Key in keyof Shape]: undefined extends Infer<Shape[Key]> ? Key : never }[keyof Shape];
type ObjectOf<Shape> = { [Key in Exclude<keyof Shape, OptionalKeys<Shape>>]: Infer<Shape[Key]> } & {
  [Key in OptionalKeys<Shape>]?: Infer<Shape[Key]>;
};
type ObjectSchema<Shape> = Schema<ObjectOf<Shape>> & { shape: Shape };

export function schema<Value>(passes: (value: unknown) => boolean, make: Schema['inZod']): Schema<Value> {
  let made: z.ZodMiniType | undefined;
  const inZod = (zod: Zod): z.ZodMiniType => {
    made ??= make(zod);
    return made;
  };
  return { passes: passes as Schema<Value>['passes'], inZod };
}

export const text = schema<string>(
  (value) => typeof value === 'string',
  (z) => z.string(),
);
export const flag = schema<boolean>(
  (value) => typeof value === 'boolean',
  (z) => z.boolean(),
);
export const number = schema<number>(Number.isFinite, (z) => z.number());
export const anything = schema<unknown>(
  (value) => value !== undefined,
  (z) => z.unknown(),
);

export function matching(pattern: RegExp): Schema<string> {
  return schema(
    (value) => typeof value === 'string' && pattern.test(value),
    (z) => z.string().check(z.regex(pattern)),
  );
}

export function notEmpty<Value extends { length: number }>(inner: Schema<Value>): Schema<Value> {
  return schema(
    (value) => inner.passes(value) && value.length > 0,
    (z) => (inner.inZod(z) as z.ZodMiniString).check(z.minLength(1)),
  );
}

/** `expected` completes "must be …". */
export function custom(passes: (value: unknown) => boolean, expected: string): Schema {
  return schema(passes, (z) => z.custom(passes, { params: { expected } }));
}

export function literal<Value extends string | number>(...values: Value[]): Schema<Value> {
  return schema(
    (value) => values.includes(value as Value),
    (z) => z.literal(values),
  );
}

export function optional<Value>(inner: Schema<Value>): Schema<Value | undefined> {
  return schema(
    (value) => value === undefined || inner.passes(value),
    (z) => z.optional(inner.inZod(z)),
  );
}

export function nullable<Value>(inner: Schema<Value>): Schema<Value | null> {
  return schema(
    (value) => value === null || inner.passes(value),
    (z) => z.nullable(inner.inZod(z)),
  );
}

export function union<Options extends Schema[]>(...options: Options): Schema<Infer<Options[number]>> {
  return schema(
    (value) => options.some((option) => option.passes(value)),
    (z) => z.union(options.map((option) => option.inZod(z))),
  );
}

export function listOf<Value>(item: Schema<Value>): Schema<Value[]> {
  return schema(
    // Unlike `every`, this also visits holes.
    (value) => Array.isArray(value) && value.findIndex((each) => !item.passes(each)) === -1,
    (z) => z.array(item.inZod(z)),
  );
}

export function pairOf<Value>(item: Schema<Value>): Schema<[Value, Value]> {
  return schema(
    (value) => Array.isArray(value) && value.length === 2 && item.passes(value[0]) && item.passes(value[1]),
    (z) => z.tuple([item.inZod(z), item.inZod(z)]),
  );
}

export function mapOf<Value>(item: Schema<Value>): Schema<Record<string, Value>> {
  return schema(
    (value) =>
      isPlainObject(value) &&
      Reflect.ownKeys(value).every(
        (key) => typeof key === 'string' && key !== 'constructor' && item.passes(value[key]),
      ),
    (z) => z.record(z.string(), item.inZod(z)),
  );
}

export function strictObject<Shape extends Fields>(shape: Shape): ObjectSchema<Shape> {
  return objectOf(shape, 'strictObject');
}

/** Allows further fields. */
export function looseObject<Shape extends Fields>(shape: Shape): ObjectSchema<Shape> {
  return objectOf(shape, 'looseObject');
}

function objectOf<Shape extends Fields>(shape: Shape, kind: 'strictObject' | 'looseObject'): ObjectSchema<Shape> {
  let required: [string, Schema][] | undefined;
  const passes = (value: unknown): boolean => {
    if (!isPlainObject(value)) return false;
    for (const key in value) {
      if (Object.hasOwn(shape, key) ? !shape[key]?.passes(value[key]) : kind === 'strictObject') return false;
    }
    required ??= Object.entries(shape).filter(([, field]) => !field.passes(undefined));
    return required.every(([key]) => value[key] !== undefined);
  };
  const inZod: Schema['inZod'] = (z) =>
    z[kind](Object.fromEntries(Object.entries(shape).map(([key, field]) => [key, field.inZod(z)])));
  return { ...schema<ObjectOf<Shape>>(passes, inZod), shape };
}
