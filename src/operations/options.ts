import type { CarryOptions } from '../apply/carry-out.js';
import type { LoadedConfig } from '../config/model.js';
import type { Asker } from '../interview/asker.js';
import type { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import type { TemplateStore } from '../plan/template-store.js';
import type { Source } from '../source/source.js';
import type { ConfigPool } from './config-pool.js';
import type { SideTaker } from './update/take-sides.js';

export interface RunOptions extends CarryOptions {
  given: Given;
  asker?: Asker;
  install?: boolean;
  record?: boolean;
  offline?: boolean;
  /** False keeps the answers to `store` questions from becoming this user's defaults. */
  stores?: boolean;
  /** The config, when the caller has loaded it already. */
  config?: LoadedConfig;
  /** Shared by the projects of one run. */
  pool?: ConfigPool;
  /** Shared by the page's previews and the run that is to match them. */
  facts?: Facts;
  templates?: TemplateStore;
  /** Settles an update's conflicts before they are written. */
  sidesOf?: SideTaker;
  /** Called when the walk through the tree is done. Hooks may still add answers. */
  onInterview?: (interview: Interview) => void;
}

export interface UpdateRunOptions extends RunOptions {
  /** Where the config is now. The user named it, so it is trusted. */
  source?: Source;
  /** The ref to follow from now on. */
  branch?: string;
  /** The folder of its repository that the config is in from now on. */
  subdir?: string;
  /** Runs the config that the record names without asking. */
  trust?: boolean;
  /** Only looks: asks nothing, and needs no secrets. */
  check?: boolean;
  /** Called when the project's git history would decide something, and the clone is shallow. */
  onMissingHistory?: () => void;
  /** `resolve` has already told of the conflicts that are left. */
  isResolving?: boolean;
}
