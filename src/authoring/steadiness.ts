import type { Plan } from '../plan/make-plan.js';
import { hashOfItem, type Item, isOnDisk, modeOf, sameContent } from '../tree/item.js';

/** Finds what comes out differently when a case is planned again, such as the time or a random value. */
export class Steadiness {
  /** The files and lists of commands that two plans have made alike. */
  private readonly steady = new Set<string>();

  /** Then a second plan has nothing to show: a random value would not have come out as before. */
  hasSeenAllOf(plan: Plan): boolean {
    return outputsOf(plan).every((output) => this.steady.has(output));
  }

  differences(first: Plan, second: Plan): string[] {
    const different = [...new Set([...first.files.keys(), ...second.files.keys()])].filter((path) => {
      const [one, two] = [first.files.get(path)?.item, second.files.get(path)?.item];
      return !sameContent(one, two) || modeOf(one) !== modeOf(two);
    });
    if (JSON.stringify(first.commands) !== JSON.stringify(second.commands)) different.push('their commands');
    if (different.length === 0) for (const output of outputsOf(first)) this.steady.add(output);
    return different;
  }
}

function outputsOf({ files, commands }: Plan): string[] {
  const described = [...files].map(([path, { item }]) => `${item && contentOf(item)} ${modeOf(item)} ${path}`);
  return [...described, JSON.stringify(commands)];
}

/** A file that is only copied may be large. */
function contentOf(item: Item): string {
  return item.kind === 'file' && isOnDisk(item.content) ? item.content.path : hashOfItem(item);
}
