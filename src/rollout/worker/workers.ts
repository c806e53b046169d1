import { failure, throwIfCancelled } from '../../base/errors.js';
import { WorkerProcess } from '../../base/worker-process.js';
import type { Reporter } from '../../secrets/reporter.js';
import type { GateCalls } from '../config-gate.js';
import { type FromWorker, type Job, type Settled, type Survey, settle, valueIn, type WorkerStart } from './messages.js';

/** Node never frees an ES module, and every plan has its own. */
const JOBS_IN_A_LIFE = 25;

interface Seat {
  worker?: WorkerProcess;
  jobsDone: number;
}

/** Shares the updates out among a few processes. One that crashes or hangs is replaced. */
export class Workers {
  private readonly seats: Seat[];
  private readonly free: Seat[];
  private readonly waiting: ((seat: Seat) => void)[] = [];

  constructor(
    size: number,
    private readonly start: WorkerStart,
    private readonly gate: GateCalls,
    private readonly reporter: Reporter,
  ) {
    this.seats = Array.from({ length: size }, () => ({ jobsDone: 0 }));
    this.free = [...this.seats];
  }

  async run(job: Job): Promise<Survey> {
    const seat = this.free.pop() ?? (await new Promise<Seat>((resolve) => this.waiting.push(resolve)));
    try {
      throwIfCancelled(this.reporter.signal);
      if (!seat.worker?.isAlive || seat.jobsDone >= JOBS_IN_A_LIFE) {
        await seat.worker?.stop();
        Object.assign(seat, {
          worker: new WorkerProcess('rollout-worker', this.start, this.reporter.signal),
          jobsDone: 0,
        });
      }
      seat.jobsDone++;
      return await this.runIn(seat.worker as WorkerProcess, job);
    } finally {
      const next = this.waiting.shift();
      if (next) next(seat);
      else this.free.push(seat);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.seats.map(({ worker }) => worker?.stop()));
  }

  private async runIn(worker: WorkerProcess, job: Job): Promise<Survey> {
    const answersCall = (message: FromWorker): boolean => {
      if (!('call' in message)) return false;
      const result = Reflect.apply(this.gate[message.call], this.gate, message.args);
      void settle(result, this.reporter.secrets).then((settled) => worker.send({ id: message.id, ...settled }));
      return true;
    };
    const seconds = patienceInSeconds();
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      worker.kill();
    }, seconds * 1000);
    try {
      return valueIn(await worker.ask<Settled<Survey>>(job, answersCall));
    } catch (error) {
      throw isLate ? tookTooLong('The update') : error;
    } finally {
      clearTimeout(timer);
    }
  }
}

export function patienceInSeconds(): number {
  return Number(process.env.PROJECTSETUP_ROLLOUT_TIMEOUT) || 900;
}

export function tookTooLong(what: string): Error {
  return failure(`${what} was ended after ${patienceInSeconds()} seconds.`, {
    hint: 'PROJECTSETUP_ROLLOUT_TIMEOUT sets how long to wait.',
  });
}
