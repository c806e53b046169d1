import type { Flags } from './flags.js';
import type { Session } from './session.js';

export interface OptionSpec {
  flags: string;
  description: string;
  kind?: 'repeatable' | 'count' | 'limit' | 'port';
  conflicts?: keyof Flags;
}

export interface CommandSpec {
  name: string;
  summary: string;
  /** Who it is for, and its few words in the overview. */
  group: 'using' | 'writing';
  brief: string;
  /** As in `[source]`, `<route...>`. */
  arguments: { name: string; description: string; choices?: string[] }[];
  options: OptionSpec[];
  examples?: string[];
  load(): Promise<{ run(args: string[], flags: Flags, session: Session, commands: CommandSpec[]): Promise<number> }>;
}
