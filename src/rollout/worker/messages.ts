import type { ErrorData } from '../../base/error-data.js';
import { describeError, SetupError, toSetupError } from '../../base/errors.js';
import type { Secrets } from '../../secrets/secrets.js';
import type { GateCalls } from '../config-gate.js';
import type { NamedConfig } from '../named-config.js';
import type { ProjectResult } from '../results.js';

export interface WorkerStart {
  config: NamedConfig;
  /** The folder that holds the clones. */
  clones: string;
  withDiffs: boolean;
}

export interface Job {
  clone: string;
  /** The projects to really update. Without it, all are only previewed. */
  write?: string[];
  /** Manifests, from the clone's root, whose lock files are to be refreshed. */
  relock?: string[];
}

export interface Survey {
  projects: ProjectResult[];
  /** The other configs that projects there follow. */
  others: string[];
  /** One of those would get the same branch. */
  sharesName: boolean;
  /** The result may be another one with the repository's whole history. */
  needsHistory: boolean;
}

export type Settled<Value> = { value: Value; error?: undefined } | { error: ErrorData };

export type ToWorker = WorkerStart | Job | ({ id: number } & Settled<unknown>);
export type FromWorker = { id: number; call: keyof GateCalls; args: unknown[] } | Settled<Survey>;

/** The outcome of `work`, in a form that can cross between processes. */
export function settle<Value>(work: Promise<Value>, secrets: Secrets): Promise<Settled<Value>> {
  return work.then(
    (value) => ({ value }),
    (thrown) => ({ error: describeError(toSetupError(thrown), secrets) }),
  );
}

export function valueIn<Value>(settled: Settled<Value>): Value {
  if (settled.error) throw new SetupError(settled.error.kind, settled.error.message, settled.error);
  return settled.value;
}
