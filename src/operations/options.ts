import type { Source } from '../source/source.js';
import type { ConfigPool } from './config-pool.js';
import type { RunOptions } from './set-up.js';

export interface UpdateOptions extends RunOptions {
  /** Where the config is now. The user named it, so it is trusted. */
  source?: Source;
  /** The ref to follow from now on. */
  branch?: string;
  /** Runs the config that the record names without asking. */
  trust?: boolean;
  /** Only looks: asks nothing, and needs no secrets. */
  check?: boolean;
  /** Shared by the projects of one run. */
  pool?: ConfigPool;
}
