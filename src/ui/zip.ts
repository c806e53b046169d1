import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import type { Writable } from 'node:stream';
import { Zip, ZipDeflate } from 'fflate';
import { usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { describeCommand } from '../plan/command.js';
import type { Plan } from '../plan/make-plan.js';
import { describeSetup } from '../record/describe.js';
import { recordItem } from '../record/print.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Item, isOnDisk, sizeOf } from '../tree/item.js';
import type { FormRunner } from './form-runner.js';

const UNIX = 3;
const MOST_ENTRIES = 65_535;
const MOST_BYTES = 2 ** 32 - 2 ** 27;

/** The project in a folder of its name, with the record. The note lies beside that folder. */
export function zipItems(plan: Plan, { target, options }: FormRunner, reporter: Reporter): [string, Item][] {
  const { files, commands } = plan;
  const folder = basename(target);
  const listed = commands.map((command) => `  ${reporter.secrets.redact(describeCommand(command))}\n`);
  const record: [string, Item] = [
    `${folder}/${RECORD_FILE}`,
    recordItem([describeSetup(plan, { root: target }, reporter.secrets)], {
      get: (path) => files.get(path)?.item,
      list: () => [...files.keys()],
    }),
  ];
  const note = `No commands and no afterAll hooks were run for this download.\n${listed.length > 0 ? `To finish, run in ${folder}:\n${listed.join('')}` : ''}`;
  const entries: [string, Item][] = [
    ['COMMANDS-NOT-RUN.txt', { kind: 'file', content: Buffer.from(note) }],
    ...(options.record === false ? [] : [record]),
    ...[...files].flatMap(([path, { item }]): [string, Item][] => (item ? [[`${folder}/${path}`, item]] : [])),
  ];
  const bytes = entries.reduce((sum, [, item]) => sum + (item.kind === 'file' ? sizeOf(item) : 0), 0);
  if (entries.length > MOST_ENTRIES || bytes > MOST_BYTES)
    throw usageError('A zip holds at most 65,535 files and 4 GB.', { hint: 'Use Create.' });
  return entries;
}

export async function writeZip(entries: [string, Item][], output: Writable): Promise<void> {
  const zip = new Zip((error, chunk) => (error ? output.destroy(error) : output.write(chunk)));
  for (const [name, item] of entries) {
    const member = Object.assign(new ZipDeflate(item.kind === 'folder' ? `${name}/` : name), {
      os: UNIX,
      attrs: unixMode(item) * 2 ** 16,
    });
    zip.add(member);
    const content = item.kind === 'file' ? item.content : Buffer.from(item.kind === 'link' ? item.target : '');
    for await (const chunk of isOnDisk(content) ? createReadStream(content.path) : [content]) {
      member.push(chunk);
      if (output.destroyed) return;
      if (output.writableNeedDrain) await once(output, 'drain');
    }
    member.push(new Uint8Array(), true);
  }
  zip.end();
  output.end();
}

function unixMode(item: Item): number {
  if (item.kind === 'link') return 0o120777;
  if (item.kind === 'folder') return 0o040000 | (item.mode ?? 0o755);
  return 0o100000 | (item.mode ?? (item.executable ? 0o755 : 0o644));
}
