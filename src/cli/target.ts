import { homedir } from 'node:os';
import { Project } from '../apply/project.js';
import { ProjectView } from '../apply/project-view.js';
import { inspect, realPath } from '../base/disk.js';
import { listSome } from '../base/wording.js';
import type { Asker, Prompt } from '../interview/asker.js';
import { entriesIn } from '../operations/find-projects.js';
import { findFollowed } from '../operations/followed.js';
import type { Source } from '../source/source.js';

/** It holds files, and they are not a project of this config. */
export function isOccupied(folder: string, source: Source): boolean {
  return entriesIn(folder).length > 0 && !findFollowed(new ProjectView(new Project(folder)), source);
}

export function announcementOf(folder: string): string {
  return `Setting up in ${realPath(folder)}${entriesIn(folder).length > 0 ? ', which is not empty' : ''}`;
}

export async function askForTarget(asker: Asker, source: Source): Promise<string> {
  const ask = (prompt: Pick<Prompt, 'name' | 'type' | 'message' | 'initial'> & Partial<Prompt>): Promise<unknown> =>
    asker.ask({ options: [], appearance: {}, check: async () => undefined, ...prompt });
  const contentsOf = (folder: string): string => listSome(entriesIn(folder).sort(), 3);
  const options = [
    { name: 'In a new folder', value: 'new' },
    {
      name: `In this folder (${realPath('.')})`,
      short: 'In this folder',
      value: 'here',
      description: `It has ${contentsOf('.')}.`,
    },
  ];
  const message = 'This folder is not empty. Where should the project go?';
  if ((await ask({ name: 'place', type: 'select', message, initial: 'new', options })) === 'here') return '.';

  const folderOf = (typed: unknown): string =>
    String(typed)
      .trim()
      .replace(/^~(?=$|[\\/])/, () => homedir());
  let warnedOf: string | undefined;
  const check = async (typed: unknown): Promise<string | undefined> => {
    const folder = folderOf(typed);
    if (folder === '') return 'Give the name of a folder.';
    if (inspect(realPath(folder))?.isDirectory() === false) return `${folder} is a file.`;
    if (warnedOf === folder || !isOccupied(folder, source)) return undefined;
    warnedOf = folder;
    return `${folder} already has ${contentsOf(folder)}. Press Enter again to use it anyway.`;
  };
  let initial = 'my-project';
  for (let number = 2; inspect(initial); number++) initial = `my-project-${number}`;
  return folderOf(await ask({ name: 'folder', type: 'input', message: 'Folder name', initial, check }));
}
