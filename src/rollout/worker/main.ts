// A process of its own, started by workers.ts. It has no token, and gets every config from its parent.

import { guardScriptsBelow } from '../../base/script-guard.js';
import { strayError } from '../../config/author-error.js';
import { Reporter } from '../../secrets/reporter.js';
import { GatedPool } from './gated-pool.js';
import { type FromWorker, type Settled, settle, type ToWorker, valueIn } from './messages.js';
import { CloneUpdater } from './update-clone.js';

const controller = new AbortController();
const reporter = new Reporter({ signal: controller.signal });
const awaited = new Map<number, (reply: Settled<unknown>) => void>();
let [calls, isWorking] = [0, false];
let updater: CloneUpdater;

/** During a job only its own work keeps us alive. So a hook that waits for nothing ends the process. */
function send(message?: FromWorker): void {
  if (isWorking && awaited.size === 0) process.channel?.unref();
  else process.channel?.ref();
  if (message) process.send?.(message);
}

process.on('message', async (message: ToWorker) => {
  if ('config' in message) {
    guardScriptsBelow(message.clones);
    const pool = new GatedPool(
      message.config,
      reporter,
      (call, ...args) =>
        new Promise<Settled<unknown>>((resolve) => {
          awaited.set(++calls, resolve);
          send({ id: calls, call, args });
        }).then(valueIn) as never,
    );
    updater = new CloneUpdater(message, pool, reporter);
  } else if ('id' in message) {
    awaited.get(message.id)?.(message);
    awaited.delete(message.id);
    send();
  } else {
    isWorking = true;
    send();
    const result = await settle(updater.run(message), reporter.secrets);
    isWorking = false;
    send(result);
  }
});

process.on('uncaughtException', (error) => {
  process.stderr.write(`${reporter.secrets.redact(strayError(error).message)}\n`);
  process.exit(1);
});

process.on('disconnect', () => {
  controller.abort();
  process.exit();
});
