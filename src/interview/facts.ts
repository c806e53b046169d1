import { basename } from 'node:path';
import { gitIdentity } from '../source/git-settings.js';

/** The `setup` values that have been used. They are recorded, so that later plans give the same files. */
export interface FixedFacts {
  folder?: string;
  now?: string;
  user?: { name?: string; email?: string };
}

/** What `setup` knows about the surroundings. Each value is looked up when first used, and then stays. */
export class Facts {
  readonly fixed: FixedFacts;

  constructor(
    readonly target: string,
    earlier: FixedFacts = {},
  ) {
    this.fixed = structuredClone(earlier);
  }

  returnTo(earlier: FixedFacts): void {
    for (const name of Object.keys(this.fixed)) delete this.fixed[name as keyof FixedFacts];
    Object.assign(this.fixed, structuredClone(earlier));
  }

  get folder(): string {
    this.fixed.folder ??= basename(this.target);
    return this.fixed.folder;
  }

  get now(): Date {
    this.fixed.now ??= new Date().toISOString();
    return new Date(this.fixed.now);
  }

  user(field: 'name' | 'email'): string {
    this.fixed.user ??= {};
    this.fixed.user[field] ??= gitIdentity(field, this.target);
    return this.fixed.user[field];
  }
}
