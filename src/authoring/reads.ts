// The names that a config's code reads while they have no value.

import { readFileSync } from 'node:fs';
import { pathInside } from '../base/disk.js';
import { lineAt } from '../base/text.js';
import { didYouMean } from '../base/wording.js';
import { lineInConfig } from '../config/author-error.js';
import { allQuestionsOf, type LoadedConfig } from '../config/model.js';
import type { Interview } from '../interview/interview.js';

/** What libraries look for on any object. */
const PROBES = /^(setup\.)?(then|toJSON|inspect|length|nodeType|isFinal|default|[$_@].*|constructor|[\d]+)$/;

export interface Reads {
  /** Each with the place that first read it. */
  missed: [name: string, place: string][];
  /** The names that got a value by the end. */
  known: string[];
  /** Warnings of answers that a question reads before they are asked. */
  tooEarly: string[];
}

export class ReadWatcher {
  private readonly missed = new Map<string, string>();
  private readonly early = new Map<string, string>();

  private tooEarly: string[] = [];

  constructor(private readonly config: LoadedConfig) {}

  readonly onMiss = (name: string, asking: string | undefined): void => {
    if (PROBES.test(name)) return;
    if (asking !== undefined && asking.split('.')[0] !== name) this.early.set(name, asking);
    if (this.missed.has(name)) return;
    const line = lineInConfig(new Error(), this.config.origin.dir);
    this.missed.set(name, line ?? (asking ? `Question "${asking}"` : 'A function'));
  };

  /** Called before hooks run, which may add answers. */
  noteAnswered({ scope }: Interview): void {
    this.tooEarly = [...this.early].flatMap(([name, asking]) =>
      Object.hasOwn(scope.answers, name)
        ? `Question "${asking}" reads "${name}", which is only answered after it. Ask "${name}" first.`
        : [],
    );
  }

  result({ scope }: Interview): Reads {
    return { missed: [...this.missed], known: Object.keys(scope.answers), tooEarly: this.tooEarly };
  }
}

/** A name that one route lacks may well come from a task on another. */
export function undeclaredIn(all: Reads[], config: LoadedConfig): string[] {
  const declared = allQuestionsOf(config).map(({ name }) => name.split('.')[0] as string);
  const known = new Set([...declared, ...all.flatMap((reads) => reads.known)]);
  return [...new Map([...readsInAfterAll(config), ...all.flatMap(({ missed }) => missed)])].flatMap(([name, place]) =>
    known.has(name)
      ? []
      : `${place} reads "${name}", which no question, hook or helper gives.${didYouMean(name, [...known, 'setup.folder', 'setup.user', 'setup.now'])}`,
  );
}

/** `test` runs no `afterAll`, so its reads are taken from its text. A name that the file also quotes or sets may be its own. */
function readsInAfterAll({ origin: { dir, modules } }: LoadedConfig): [name: string, place: string][] {
  return modules.knownFiles.flatMap((path) => {
    const text = readFileSync(path, 'utf8').replace(/\/\/.*/g, '');
    const start = text.indexOf('afterAll');
    if (start === -1) return [];
    return [...text.matchAll(/(?<![\w$.])answers\.(\w+)/g)].flatMap(({ 1: name = '', index }): [string, string][] => {
      const isOwn = new RegExp(`['"\`]${name}['"\`.]|\\.${name}\\s*(\\?\\?|\\|\\|)?=[^=]`).test(text);
      return index < start || isOwn || name in Object.prototype
        ? []
        : [[name, `${pathInside(dir, path) ?? path}:${lineAt(text, index)}`]];
    });
  });
}
