import type { ConfigFolder } from '../source/open-source.js';
import type { Case, CaseSettings } from './case-runner.js';

export interface WorkerStart {
  folder: ConfigFolder;
  pins: Record<string, string>;
  offline?: boolean;
  settings: CaseSettings;
  scratch: string;
  /** For `--since`. */
  earlier?: { folder: ConfigFolder; pins: Record<string, string> };
}

/** A worker gets its start once, then one case at a time, and answers each with a CaseResult. */
export type WorkerMessage = WorkerStart | Case;
