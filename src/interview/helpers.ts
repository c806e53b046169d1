import { asText } from '../base/escaping.js';

function wordsOf(value: unknown, apostrophe = ''): string[] {
  const spaced = asText(value)
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, apostrophe)
    .replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, ' ');
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}]+(['’]\p{L}+)*/gu) ?? [];
}

function capitalize(word: string): string {
  return word.replace(/^./u, (first) => first.toUpperCase());
}

export const BUILT_IN_HELPERS = {
  camelCase: (value: unknown): string =>
    wordsOf(value)
      .map((word, index) => (index === 0 ? word : capitalize(word)))
      .join(''),
  pascalCase: (value: unknown): string => wordsOf(value).map(capitalize).join(''),
  kebabCase: (value: unknown): string => wordsOf(value).join('-'),
  snakeCase: (value: unknown): string => wordsOf(value).join('_'),
  constantCase: (value: unknown): string => wordsOf(value).join('_').toUpperCase(),
  titleCase: (value: unknown): string => wordsOf(value, '$&').map(capitalize).join(' '),
  json: (value: unknown, indent?: number): string => JSON.stringify(value ?? null, null, indent),
};
