import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hunksBetween } from '../../src/base/diff.ts';
import { DataDocument } from '../../src/formats/document.ts';
import { FORMATS } from '../support/documents.js';
import { merge, sideOf } from '../support/merging.js';

const RUNS = { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) };
const step = (parent, key) =>
  Array.isArray(parent) ? parent.find((item) => (item.name ?? item) === key) : parent[key];

/** Every value, with the names that lead to it. */
function placesIn(data, path = []) {
  const keys = Array.isArray(data)
    ? data.map((item) => item.name ?? item)
    : Object.keys(data).filter((key) => key !== 'name');
  return keys.flatMap((key) => [
    [...path, key],
    ...(typeof step(data, key) === 'object' ? placesIn(step(data, key), [...path, key]) : []),
  ]);
}

/** Changes, deletes or adds to the value at a place. New words start with `author`. */
function edit(data, { kind, path }, author) {
  const parent = path.slice(0, -1).reduce(step, data);
  const [key, value] = [path.at(-1), step(parent, path.at(-1))];
  if (kind === 'delete')
    return void (Array.isArray(parent) ? parent.splice(parent.indexOf(value), 1) : delete parent[key]);
  if (Array.isArray(value)) return void value.push(value[0].name ? { name: author, size: 1 } : author);
  if (typeof value === 'object') value[author] = author;
  else if (Array.isArray(parent)) parent[parent.indexOf(value)] = author;
  else if (kind === 'add') parent[author] = author;
  else parent[key] = author;
}

/** Edits of which none is within another, and none leaves its list or map empty. */
function unrelatedEdits(data, picks) {
  const places = placesIn(data);
  const edits = [];
  for (const [index, kind] of picks) {
    const path = places[index % places.length];
    const parent = path.slice(0, -1).reduce(step, data);
    const isItem = Array.isArray(parent) && (kind === 'delete' || typeof step(parent, path.at(-1)) !== 'object');
    const claim = `${(isItem || kind === 'delete' ? path.slice(0, -1) : path).join('/')}/`.replace(/^\/$/, '');
    const isLast = kind === 'delete' && Object.keys(parent).length === 1;
    const touches = (other) => other.claim.startsWith(claim) || claim.startsWith(other.claim);
    if (!isLast && !edits.some(touches)) edits.push({ kind, path, claim });
  }
  return edits;
}

function edited(data, ...sides) {
  const copy = structuredClone(data);
  for (const [edits, author] of sides)
    for (const [index, each] of edits.entries()) edit(copy, each, `${author}${index}`);
  return copy;
}

const picks = fc.array(fc.tuple(fc.nat(200), fc.constantFrom('change', 'change', 'add', 'delete')), {
  minLength: 2,
  maxLength: 6,
});
const linesOf = (text) =>
  text
    .split('\n')
    .map((line) => line.replace(/,(?=\s*(\/\/.*)?$)/, ''))
    .filter((line) => line !== '');

describe.each(Object.entries(FORMATS))('%s', (name, { data, write, read }) => {
  test("unrelated edits all arrive, in a file that parses, and the rest of the user's text stays", () => {
    const property = fc.property(data, picks, fc.nat(50), (base, picked, seed) => {
      const edits = unrelatedEdits(base, picked);
      const sides = [
        [edits.filter((_, index) => index % 2), 'user'],
        [edits.filter((_, index) => index % 2 === 0), 'config'],
      ];
      const [was, ours, theirs] = [base, edited(base, sides[0]), edited(base, sides[1])].map((each) =>
        write(each, seed),
      );
      const { text, conflicts } = merge(name, was, ours, theirs);
      expect(conflicts, text).toBe(0);
      expect(read(text)).toEqual(edited(base, ...sides));
      const count = (each, line) => linesOf(each).filter((other) => other === line).length;
      for (const line of linesOf(ours))
        if (count(theirs, line) >= count(was, line) && !/[[{].*[\]}]/.test(line))
          expect(count(text, line), text).toBeGreaterThanOrEqual(count(ours, line));
    });
    fc.assert(property, RUNS);
  });

  test('either side of the hunks is a valid file with all that did not clash, also between two layouts', () => {
    const property = fc.property(data, picks, fc.nat(50), fc.nat(50), (base, picked, seed, usersSeed) => {
      const [clash, ...edits] = unrelatedEdits(base, picked);
      fc.pre(clash?.kind === 'change' && typeof clash.path.reduce(step, base) !== 'object');
      const sides = [
        [edits.filter((_, index) => index % 2), 'user'],
        [edits.filter((_, index) => index % 2 === 0), 'config'],
      ];
      const [mine, other] = [
        [[clash], 'mine'],
        [[clash], 'other'],
      ];
      const layout = name.includes('json') ? usersSeed : seed;
      const { text } = merge(
        name,
        write(base, seed),
        write(edited(base, sides[0], mine), layout),
        write(edited(base, sides[1], other), seed),
      );
      expect([read(sideOf(text, 'ours')), read(sideOf(text, 'theirs'))], text).toEqual([
        edited(base, ...sides, mine),
        edited(base, ...sides, other),
      ]);
    });
    fc.assert(property, RUNS);
  });

  test('any three versions give a conflict or a file that parses', () => {
    const property = fc.property(data, data, data, fc.nat(50), fc.nat(50), (base, ours, theirs, seed, usersSeed) => {
      const { text } = merge(
        name,
        seed % 4 ? write(base, seed) : undefined,
        write(ours, usersSeed),
        write(theirs, seed),
      );
      for (const side of ['ours', 'theirs']) expect(() => read(sideOf(text, side)), text).not.toThrow();
    });
    fc.assert(property, RUNS);
  });

  test('the merge action brings its data, and loses no comment', () => {
    const property = fc.property(data, picks, fc.nat(50), (base, picked, seed) => {
      const isPlainItem = ({ path }) => Array.isArray(path.slice(0, -1).reduce(step, base));
      const wanted = edited(base, [
        unrelatedEdits(base, picked).filter((each) => each.kind !== 'delete' && !isPlainItem(each)),
        'config',
      ]);
      const document = new DataDocument(write(base, seed), name);
      document.merge(base);
      expect(document.toString()).toBe(write(base, seed));
      document.merge(wanted);
      expect(read(document.toString())).toEqual(wanted);
      const comments = (text) => text.match(/(#|\/\/).*/g);
      expect(comments(document.toString())).toEqual(comments(write(base, seed)));
      const fresh = new DataDocument('', name);
      fresh.merge(base);
      expect(read(fresh.toString())).toEqual(base);
    });
    fc.assert(property, RUNS);
  });
});

test('the difference of two lists turns one into the other, however long and repetitive they are', () => {
  const list = fc.array(fc.oneof(fc.nat(2), fc.nat(3000)).map(String), { maxLength: 1500, size: 'max' });
  const property = fc.property(list, list, list, (start, first, second) => {
    const [one, other] = [
      [...first, ...start],
      [...start, ...second],
    ];
    const result = [...one];
    for (const hunk of hunksBetween(one, other).reverse())
      result.splice(hunk.start, hunk.end - hunk.start, ...other.slice(hunk.from, hunk.to));
    expect(result).toEqual(other);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
