import { readFileSync } from 'node:fs';
import { namesIn, pause } from './disk.js';
import { codeOf } from './errors.js';

/** Ends a process that we started, and all that it started. */
export function killTree(pid: number | undefined): void {
  if (pid === undefined) return;
  if (process.platform === 'win32') {
    importSync(import('node:child_process')).spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], {
      stdio: 'ignore',
    });
    return;
  }
  const parents = parentsOfAll();
  const family = [pid];
  for (const member of family) {
    for (const [child, parent] of parents) if (parent === member) family.push(child);
  }
  const signalAll = (signal: NodeJS.Signals): void => {
    for (const member of family) {
      try {
        process.kill(member, signal);
      } catch {
        // It has ended already.
      }
    }
  };
  signalAll('SIGTERM');
  // The pause lets git and npm remove their lock files.
  pause(150);
  signalAll('SIGKILL');
}

function parentsOfAll(): [pid: number, parent: number][] {
  if (process.platform !== 'linux') {
    const listing =
      importSync(import('node:child_process')).spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], {
        encoding: 'utf8',
      }).stdout ?? '';
    return [...listing.matchAll(/(\d+) +(\d+)/g)].map((match) => [Number(match[1]), Number(match[2])]);
  }
  // Small containers have no `ps`.
  return namesIn('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((name) => {
      try {
        return [Number(name), Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${name}/status`, 'utf8'))?.[1])];
      } catch {
        return [Number(name), 0];
      }
    });
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
