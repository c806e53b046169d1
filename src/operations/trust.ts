import { cancellation, usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { isTrusted, rememberSource } from '../source/history.js';
import { checkArgument, cleanSubdir, describeSource, isLocalPath, type Source } from '../source/source.js';
import type { UpdateRunOptions } from './options.js';

const PLAIN_URL = /^(https?|ssh|git|file):\/\/(?!-|[^/]*@-)/i;
const SCP_ADDRESS = /^([\w.+-]+@)?(\w[\w.-]*|\[[\da-f:]+\]):(?!:|\/\/)/i;

/** git runs a helper program for `name::address` and for schemes that it does not know. A record may ask for neither. */
export function checkRecordedSource(source: Source): void {
  if ('dir' in source) return;
  const { url, ref, subdir } = source;
  checkArgument(url, 'source');
  if (ref !== undefined) checkArgument(ref, 'ref');
  cleanSubdir(subdir);
  if (PLAIN_URL.test(url) || SCP_ADDRESS.test(url) || isLocalPath(url) || isTrusted(source)) return;
  throw usageError(`${RECORD_FILE} names a source that would make git run another program: ${describeSource(source)}`, {
    hint: 'If you mean it, give that source yourself with --source.',
  });
}

/** Asks, of the asker or else nobody, a question whose default is no. */
export async function confirm(message: string, { asker, given }: UpdateRunOptions): Promise<boolean | undefined> {
  if (!asker || given.yes) return undefined;
  const check = async (): Promise<undefined> => undefined;
  return (
    (await asker.ask({
      name: 'confirm',
      type: 'confirm',
      message,
      initial: false,
      options: [],
      appearance: {},
      check,
    })) === true
  );
}

/** A config is code, and a record may have come with anybody's project. */
export async function requireTrust(
  source: Source,
  commit: string | undefined,
  options: UpdateRunOptions,
): Promise<void> {
  if (options.trust || isTrusted(source)) return;
  const named = `${describeSource(source)}${commit ? ` at commit ${commit}` : ''}`;
  const agrees = await confirm(
    `This project follows ${named}.\n  A config is code that runs as you. Trust it?`,
    options,
  );
  if (agrees === false) throw cancellation();
  if (agrees === undefined) {
    throw usageError(`This project follows ${named}, which you have not used here before.`, {
      hint: 'A config is code that runs as you. If you trust it, add --trust.',
    });
  }
  rememberSource(source);
}
