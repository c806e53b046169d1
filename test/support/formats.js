import { expect, test } from 'vitest';
import { DataDocument } from '../../src/formats/document.ts';
import { placerFor } from '../../src/formats/placing/place.ts';
import { filled, wordFor } from '../../src/formats/placing/slots.ts';
import { formatOf } from '../../src/formats/table.ts';

/** In tables `|` ends a line, and `¦` is a bar. */
export const lines = (short) => short?.replaceAll('|', '\n').replaceAll('¦', '|');

export const treeOf = (name, text) => formatOf(name, text).load().parse(text, name);

/** The value that holds a file's data: in YAML, that of its first document. */
export function valueIn(name, short) {
  const { value } = treeOf(name, lines(short));
  return name.endsWith('.yml') ? value.members[0].value : value;
}

export function documentOf(name, short, ...merges) {
  const document = new DataDocument(lines(short), name);
  for (const data of merges) document.merge(data);
  return document;
}

/** Each row is a behaviour, a file's text, the data to merge into it, the result, and the keys that change their shape. */
export function mergesInto(name, rows) {
  test.each(rows)('%s', (_, before, data, after, reshaped = []) => {
    const document = documentOf(name, before, data);
    expect([document.toString(), document.reshaped]).toEqual([lines(after), reshaped]);
  });
}

export function errorOf(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}

/** Marks text that the config's author wrote, as a choice or a default. */
export const authors = (text) => ({ text, isAuthors: true });

/** Prints an answer at each `§`, or each of a list in turn. Gives the text, followed by the reason for each warning. */
export function place(path, template, answers) {
  const slots = [];
  const marked = template.replaceAll('§', () => {
    const answer = Array.isArray(answers) ? answers[slots.length] : answers;
    return wordFor(slots.push(typeof answer === 'string' ? { text: answer, isAuthors: false } : { ...answer }) - 1);
  });
  const text = placerFor(path, marked)?.(marked, slots, path) ?? filled(marked, slots);
  return [text, ...slots.filter((slot) => 'doubt' in slot).map(({ doubt }) => doubt)];
}

/** Each row is a behaviour, a template, the answer, the result, and the reason for each warning. */
export function placesIn(path, rows) {
  test.each(rows)('%s', (_, template, answer, ...expected) => {
    expect(place(path, template, answer)).toEqual(expected);
  });
}
