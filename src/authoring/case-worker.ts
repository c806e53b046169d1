// A process of its own, started by run-cases.ts. Hooks change the working folder, print and may even exit.

import { strayError } from '../config/author-error.js';
import { ConfigPool } from '../operations/config-pool.js';
import { configIn } from '../operations/open-config.js';
import { Reporter } from '../secrets/reporter.js';
import { CaseRunner } from './case-runner.js';
import type { WorkerMessage, WorkerStart } from './worker-messages.js';

// They are not meant for what hooks start.
process.execArgv = [];

const controller = new AbortController();
let runner: Promise<CaseRunner>;

async function start({ folder, pins, offline, settings, scratch, earlier }: WorkerStart): Promise<CaseRunner> {
  const reporter = new Reporter({ signal: controller.signal });
  const config = await configIn(folder, { pins, offline }, reporter);
  const pool = new ConfigPool(reporter, offline);
  const since = earlier && { pool, config: await pool.load(earlier.folder, earlier.pins) };
  return new CaseRunner(config, settings, scratch, controller.signal, since);
}

process.on('message', async (message: WorkerMessage) => {
  if ('folder' in message) runner = start(message);
  else {
    // While a case runs, only its own work keeps us alive. So a hook that waits for nothing ends the process.
    process.channel?.unref();
    const result = await (await runner).run(message);
    process.channel?.ref();
    process.send?.(result);
  }
});

process.on('uncaughtException', (error) => {
  process.stderr.write(`${strayError(error).message}\n`);
  process.exit(1);
});

process.on('disconnect', () => {
  controller.abort();
  process.exit();
});
