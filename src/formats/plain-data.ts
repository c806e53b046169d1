import { usageError } from '../base/errors.js';
import { isPlainObject, own, type PlainObject } from '../base/objects.js';
import { asWritten } from './as-written.js';
import { contentOf } from './editor.js';
import type { Value } from './syntax.js';
import type { Format } from './table.js';

/** A file's data, to merge into another. It refuses what would come out of that with another meaning. */
export function plainDataIn(text: string, format: Format, name: string, into: Format | undefined = format): object {
  const plain = (value: Value, isItem = false): unknown => {
    const tag =
      value.kind === 'scalar' ? /^(?:&\S+ )?(!\S*)/.exec(format.name === 'YAML' ? value.text : '')?.[1] : value.tag;
    if (tag)
      throw usageError(`${name} holds the tag ${tag}, which a merge would lose.`, {
        hint: 'Use "inject" for that part.',
      });
    if (value.kind === 'scalar') {
      if (value.target) return plain(value.target);
      if (value.data instanceof Date || (format.name === '.env' && /^[^'].*[$\\]|^\$/s.test(value.text))) {
        if (into === format && !isItem) return asWritten(value.text);
        throw usageError(`${name} holds ${value.text}, which would mean something else after this merge.`, {
          hint: 'Use "inject" for that part.',
        });
      }
      const spelling = value.text.replace(/^&\S+ /, '');
      if (value.data === undefined)
        throw usageError(`${name} holds ${spelling}, which a merge would lose.`, {
          hint: 'Put it in { }, or use "inject".',
        });
      if (
        typeof value.data !== 'number' ||
        (format.name === 'JSON' && Math.abs(value.data) <= Number.MAX_SAFE_INTEGER) ||
        String(value.data) === spelling.replaceAll('_', '')
      )
        return value.data;
      throw usageError(`${name} holds ${spelling}, which a merge would write as ${value.data}.`, {
        hint: 'Put it in quotes if it is text, or use "inject".',
      });
    }
    if (value.kind === 'list') return value.members.map((member) => plain(member.value, true));
    const map: PlainObject = {};
    for (const { keys: read, head, value: inner } of value.members) {
      const data = plain(inner, isItem);
      // In an INI file, keys are read in lower case.
      const keys = format.name === 'INI' && inner.kind === 'scalar' ? [head.replace(/\s*[=:]?$/, '')] : read;
      if (format.name === 'INI' && keys[0]?.endsWith('[]') && Object.hasOwn(map, keys[0]))
        throw usageError(`${name} holds ${keys[0]} twice, of which a merge would keep one.`, {
          hint: 'Use "inject" for that part.',
        });
      if (format.name === 'YAML' && keys[0] === '<<')
        Object.assign(map, Object.assign({}, ...[data].flat().reverse(), map));
      else put(map, keys, data, format.name === 'TOML');
    }
    return map;
  };
  const content = contentOf(format.load().parse(text, name), name);
  const data = content ? plain(content.value) : {};
  if (typeof data === 'object' && data !== null) return data;
  throw usageError(`${name} holds neither an object nor a list, so it cannot be merged.`);
}

/** A table may be spread over dotted keys and several sections, and so may a list of tables. */
function put(map: PlainObject, [key, ...rest]: string[], data: unknown, joinsLists: boolean): void {
  if (key === undefined) Object.assign(map, data);
  else if (key === '__proto__') return;
  else if (rest.length === 0 && !isPlainObject(data))
    map[key] = joinsLists && Array.isArray(own(map, key)) ? [map[key], data].flat() : data;
  else {
    if (!isPlainObject(own(map, key))) map[key] = {};
    put(map[key] as PlainObject, rest, data, joinsLists);
  }
}
