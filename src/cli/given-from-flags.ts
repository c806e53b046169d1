import { usageError } from '../base/errors.js';
import { checkTextSize } from '../base/limits.js';
import { isSafeName, type PlainObject } from '../base/objects.js';
import { decodeData, readDataText } from '../formats/data-file.js';
import type { AnswerSet, Given } from '../interview/given.js';
import { repositoryOf, type Source } from '../source/source.js';
import type { Flags } from './flags.js';

export function parseSettings(settings: string[] = []): PlainObject {
  const pairs = settings.map((setting) => {
    const equals = setting.indexOf('=');
    // Not repeated in the message: it may be a password whose name was left out.
    if (equals < 1) throw usageError('--set takes name=value.', { hint: 'For example: --set name=shop' });
    const name = setting.slice(0, equals).trim();
    if (!isSafeName(name)) throw usageError(`--set: "${name}" cannot be the name of an answer.`);
    return [name, setting.slice(equals + 1)];
  });
  return Object.fromEntries(pairs);
}

/** `source` tells which entry to take when the answers file is a record of several configs. */
export async function givenFromFlags(flags: Flags, source?: Source): Promise<Given> {
  const { select, skip, yes, answers } = flags;
  const set = parseSettings(flags.set);
  return { select, skip, yes, set, file: answers === undefined ? undefined : await readAnswers(answers, source) };
}

async function readAnswers(path: string, source: Source | undefined): Promise<AnswerSet> {
  const name = path === '-' ? 'standard input' : path;
  const text = path === '-' ? decodeData(await readStandardInput(), name) : readDataText(path, name);
  const { parseAnswers } = await import('../interview/answers-file.js');
  return parseAnswers(text, name, (data) => {
    const { setups } = importSync(import('../record/format.js')).checkRecord(data, name);
    const isWanted = ({ url, dir, subdir }: (typeof setups)[number]['source']): boolean =>
      source !== undefined && 'url' in source
        ? repositoryOf(url ?? '') === repositoryOf(source.url) && subdir === source.subdir
        : dir !== undefined && dir.split('/').at(-1) === source?.dir.split(/[\\/]/).at(-1);
    const setup = setups.length === 1 ? setups[0] : setups.find((each) => isWanted(each.source));
    if (!setup) throw usageError(`${name} records ${setups.length} configs, and none is this one.`);
    return setup;
  });
}

async function readStandardInput(): Promise<Buffer> {
  if (process.stdin.isTTY) throw usageError('"--answers -" reads standard input, and nothing is piped in.');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    checkTextSize(size, 'Standard input');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
