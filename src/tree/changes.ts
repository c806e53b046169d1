import type { FileOutcome } from '../base/outcome.js';
import type { Item } from './item.js';

/** What a plan means for one path of the project as it is. */
export interface Change extends FileOutcome {
  before: Item | undefined;
  after: Item | undefined;
  /** It would replace or remove something that we did not make. */
  conflict?: boolean;
  secret?: boolean;
  /** The old name of a renamed file, which the report gives with the new one. */
  unlisted?: boolean;
  /** It could not be written, so the next update has to try again. */
  blocked?: boolean;
}

export function changesDisk({ status }: FileOutcome): boolean {
  return status !== 'identical' && status !== 'kept' && status !== 'differs' && status !== 'missing';
}
