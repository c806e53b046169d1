import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';

/** Milliseconds to wait, by Node's name for the kind of work. A timer or a connection may be meant to stay. */
const FILE_WORK = { FSREQCALLBACK: 5000, FSREQPROMISE: 5000, FILEHANDLECLOSEREQ: 5000 };
const ALL_WORK = {
  ...FILE_WORK,
  PROCESSWRAP: 5000,
  PIPEWRAP: 5000,
  GETADDRINFOREQWRAP: 5000,
  TCPWRAP: 1000,
  Timeout: 1000,
};

interface Resource {
  hasRef?(): boolean;
  fd?: number;
}

/** Follows the work that hooks start, as in `forEach(async …)`, apart from whatever else the process does. */
export class HookWork {
  private readonly owner = new AsyncLocalStorage<string | undefined>();
  private readonly pending = new Map<number, { task: string; kind: string; resource: Resource }>();
  private readonly watcher = createHook({
    init: (id, kind, _trigger, resource) => {
      const task = kind in ALL_WORK ? this.owner.getStore() : undefined;
      if (task !== undefined) this.pending.set(id, { task, kind, resource });
    },
    destroy: (id) => this.pending.delete(id),
  });

  follow<Result>(task: string, hook: () => Result): Result {
    this.watcher.enable();
    return this.owner.run(task, hook);
  }

  /** For what we do ourselves on a hook's behalf. */
  outside<Result>(work: () => Result): Result {
    return this.owner.run(undefined, work);
  }

  /** Waits for the work on files, or for all. Gives the tasks whose work goes on even so. */
  async ended(what: 'files' | 'all', signal: AbortSignal | undefined): Promise<string[]> {
    const patience: Record<string, number> = what === 'all' ? ALL_WORK : FILE_WORK;
    const start = Date.now();
    for (await setImmediate(); ; await setTimeout(1)) {
      const running = [...this.pending.values()].filter(
        // The process's own output never ends.
        ({ kind, resource }) =>
          kind in patience && resource.hasRef?.() !== false && ![0, 1, 2].includes(resource.fd ?? 3),
      );
      if (signal?.aborted || running.every(({ kind }) => Date.now() - start > (patience[kind] ?? 0)))
        return running.map(({ task }) => task);
    }
  }

  /** Following slows every promise in the process. */
  stop(): void {
    this.watcher.disable();
    this.owner.disable();
    this.pending.clear();
  }
}
