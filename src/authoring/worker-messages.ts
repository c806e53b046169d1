import type { ConfigFolder } from '../source/open-source.js';
import type { CaseSettings } from './case-runner.js';

export interface WorkerStart {
  folder: ConfigFolder;
  pins: Record<string, string>;
  offline?: boolean;
  settings: CaseSettings;
  scratch: string;
}

/** A worker gets its start once, then one case at a time, and answers each with a CaseResult. */
export type WorkerMessage = WorkerStart | { values: [id: string, value: string][] };
