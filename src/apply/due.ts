// Steps after the write are due until they have succeeded. The record names those that a run left. The state folder
// follows them while they run, so that a kill loses none and a commit made by one of them finds the record final.

import { join } from 'node:path';
import { readOwnJson, removeFile, writePrivateFile } from '../base/disk.js';
import { shortHash } from '../base/hash.js';
import type { PlainObject } from '../base/objects.js';
import { type Command, describeCommand } from '../plan/command.js';
import type { RecordedSetup } from '../record/format.js';
import { sourceOf } from '../record/record.js';
import { MASK, type Secrets } from '../secrets/secrets.js';
import { identityOf } from '../source/source.js';
import { Journal, type JournalMark } from './journal.js';

export interface Step {
  /** The same in every plan that has this step. */
  id: string;
  label: string;
  /** Why it is due, such as `task lint`. A step that the author corrects is found by this. */
  cause: string;
  task?: string;
  /** A hash of the task's code and the answers. While that stays, so does the step, whatever a later plan comes to. */
  origin?: string;
  /** A step has one of these three. Without any, it is due but cannot be had. */
  command?: Command;
  hook?: 'afterAll' | 'end';
  outro?: string;
  /** An earlier run left it. */
  isOverdue?: boolean;
  heldBy?: string;
  /** By `--no-install` or `--skip`. */
  skipped?: 'for now' | 'for good';
}

export interface Due {
  steps: Step[];
  /** The ids of those that have succeeded. */
  done: string[];
  /** Also for an install that an `afterAll` asks for. */
  skipsInstall?: boolean;
  /** Set when they are a repeatable task's, of whose run the record holds nothing else. */
  repeat?: { task: string; answers: PlainObject; secrets: string[]; files: string[] };
}

export const OUTRO = 'the outro';
export const END_EVENT = 'the "end" event';
export const WHOLE_SETUP = 'setup';

/** Gives ids to the hashes of steps' names, and numbers those that come again. */
export function stepNumbering(): (hash: string) => string {
  const seen = new Map<string, number>();
  return (hash) => {
    seen.set(hash, (seen.get(hash) ?? 0) + 1);
    return `step:${hash.slice(0, 8)}${seen.get(hash) === 1 ? '' : `-${seen.get(hash)}`}`;
  };
}

export function labelOf(command: Command, secrets: Secrets): string {
  return secrets.redact(describeCommand({ ...command, args: command.harmlessArgs ?? command.args }));
}

function namesOf({ id, label, cause, task, origin }: Step): Pick<Step, 'id' | 'label' | 'cause' | 'task' | 'origin'> {
  return { id, label, cause, task, origin };
}

/** Only names: a record may come from anybody, so no command is ever taken from it. */
export function asRecorded(due: Due[] = []): RecordedSetup['due'] {
  const recorded = due.map(({ steps, done, repeat }) => ({
    steps: steps.map(namesOf),
    ...{ done, repeat },
  }));
  return recorded.length > 0 ? recorded : undefined;
}

/** A command is kept whole unless it may hold a secret, as a later plan may not come to it again. */
function asStored(due: Due[]): Due[] {
  const keep = (step: Step): Step => {
    const mayHoldSecret = step.command?.harmlessArgs || step.label.includes(MASK);
    return { ...namesOf(step), command: mayHoldSecret ? undefined : step.command };
  };
  return due.map((each) => ({ ...each, steps: each.steps.map(keep) }));
}

/** What is due for each state of a project's record. */
export class DueStore {
  /** Where version 0.1.0 noted a setup whose commands did not all run. */
  private readonly unfinished: string;
  private readonly promised: string;

  constructor(
    private readonly state: string,
    private readonly root: string,
  ) {
    this.unfinished = join(state, 'unfinished.json');
    this.promised = join(state, 'due/promised.json');
  }

  read(setup: RecordedSetup): Due[] {
    const done = this.readUnfinished(setup)?.map(stepNumbering());
    const old = done && [{ steps: [{ id: '', label: 'the rest of the setup', cause: WHOLE_SETUP }], done }];
    const [path, promise] = [this.pathOf(setup), this.keptPromise()];
    return (promise?.path === path ? promise.due : readOwnJson<Due[]>(path)) ?? asRecorded(setup.due) ?? old ?? [];
  }

  write(setup: RecordedSetup, due: Due[]): void {
    if (due.length > 0) writePrivateFile(this.pathOf(setup), JSON.stringify(asStored(due)));
    else removeFile(this.pathOf(setup));
  }

  /** Notes steps that are due if, and only if, the journal commits a write beyond `mark`. */
  promise(setup: RecordedSetup, due: Due[], mark: JournalMark): void {
    if (due.length > 0)
      writePrivateFile(this.promised, JSON.stringify({ path: this.pathOf(setup), due: asStored(due), mark }));
  }

  settlePromise(): void {
    const promise = this.keptPromise();
    if (promise) writePrivateFile(promise.path, JSON.stringify(promise.due));
    removeFile(this.promised);
  }

  /** The record has gone from `earlier` to `setup`. */
  leave(earlier: RecordedSetup, setup: RecordedSetup): void {
    if (this.pathOf(earlier) !== this.pathOf(setup)) this.write(earlier, []);
    if (this.readUnfinished(earlier)) removeFile(this.unfinished);
  }

  /** `names` are those of an undone run. */
  forget(names: string[] = []): void {
    for (const name of names) removeFile(join(this.state, 'due', name));
  }

  private keptPromise(): { path: string; due: Due[] } | undefined {
    const promise = readOwnJson<{ path: string; due: Due[]; mark: JournalMark }>(this.promised);
    return promise && Journal.isPast(promise.mark) ? promise : undefined;
  }

  private readUnfinished(setup: RecordedSetup): string[] | undefined {
    const noted = readOwnJson<{ source: string; done: string[] }>(this.unfinished);
    return noted && noted.source === identityOf(sourceOf(setup, this.root)) ? noted.done : undefined;
  }

  nameOf({ source, select, due }: RecordedSetup): string {
    return `${shortHash(JSON.stringify([source, select, due]))}.json`;
  }

  private pathOf(setup: RecordedSetup): string {
    return join(this.state, 'due', this.nameOf(setup));
  }
}
