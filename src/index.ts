export type { ErrorData } from './base/error-data.js';
export type { ProgressEvent } from './base/events.js';
export type { Outcome } from './base/outcome.js';
export {
  type Config,
  defineConfig,
  defineTask,
  type HookParameters,
  type Question,
  type Task,
} from './config/define.js';
export { plan, setup, update } from './library.js';
export type { PlanOptions, PlanResult as Plan, SetupOptions, UpdateOptions } from './library-types.js';
