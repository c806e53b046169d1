import type { OutputMode } from './output.js';

/** Every option of every command, as commander hands them over. */
export interface Flags extends OutputMode {
  dir?: string;
  source?: string;
  branch?: string;
  subdir?: string;
  offline?: boolean;
  select?: string[];
  skip?: string[];
  set?: string[];
  answers?: string;
  saveAnswers?: string;
  yes?: boolean;
  ask?: boolean;
  force?: boolean;
  skipExisting?: boolean;
  dryRun?: boolean;
  diff?: boolean;
  install?: boolean;
  record?: boolean;
  trust?: boolean;
  recursive?: boolean;
  mine?: boolean;
  theirs?: boolean;
  max?: number;
  jobs?: number;
  shard?: string;
  junit?: string;
  run?: string;
  from?: string | string[];
  owner?: string[];
  report?: string;
  strict?: boolean;
  since?: string;
  limit?: number;
  mermaid?: boolean;
  port?: number;
  open?: boolean;
}
