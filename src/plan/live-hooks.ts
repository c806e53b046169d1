import { join } from 'node:path';
import { getDotted, type PlainObject } from '../base/objects.js';
import { listSome } from '../base/wording.js';
import { inFolder } from '../base/working-folder.js';
import type { LoadedTask } from '../config/model.js';
import { describeCommand } from './command.js';
import { linkScratch } from './scratch.js';
import type { TaskRunner } from './task-runner.js';
import type { Effects } from './workspace.js';

/** An answer that was given after the write. */
export interface LateAnswer {
  name: string;
  value: unknown;
  task: string;
}

/** The hooks that follow a plan's write. They share module state with those that made it, so they cannot be data. */
export class LiveHooks {
  private readonly planned: Set<string>;
  private readonly askedBy = new Map<string, string>();

  constructor(
    private readonly runner: TaskRunner,
    /** Where the hooks were told that the project is, if that was a scratch folder. */
    private readonly scratch: string | undefined,
  ) {
    this.planned = new Set(runner.workspace.interview.questioner.savedNames);
  }

  get lateAnswers(): LateAnswer[] {
    const { interview, current } = this.runner.workspace;
    const { savedNames, saved } = interview.questioner;
    for (const name of savedNames)
      if (!this.planned.has(name) && !this.askedBy.has(name)) this.askedBy.set(name, current?.key ?? '');
    return [...this.askedBy].map(([name, task]) => ({ name, task, value: getDotted(saved, name) }));
  }

  get toStore(): PlainObject {
    return this.runner.workspace.interview.questioner.toStore;
  }

  get endListenerCount(): number {
    return this.runner.workspace.endListeners().length;
  }

  /** Runs a task's `afterAll` or its listeners for Yeoman's `end` event, and writes what that stages. */
  async run(key: string | undefined, hook: 'afterAll' | 'end', effects: Effects, isLast: boolean): Promise<void> {
    const { runner, scratch } = this;
    const { workspace } = runner;
    const task = runner.tasks.find((each) => each.key === key) as LoadedTask;
    const emitEnd = (): Promise<unknown> =>
      Promise.all(workspace.endListeners().map((each) => each.task === key && each.call()));
    workspace.effects = effects;
    const unlink = scratch ? linkScratch(scratch, workspace.project) : undefined;
    try {
      await inFolder(join(workspace.project, workspace.workingFolder), async () => {
        await runner.call(task, hook, emitEnd);
        if (isLast) await Promise.all(workspace.background);
        await runner.awaitLeftWork();
      });
      await workspace.flush();
    } finally {
      workspace.hookWork.stop();
      unlink?.();
    }
  }

  /** Says what was given or staged in vain. */
  close(): void {
    const { interview, stage, commands, reporter } = this.runner.workspace;
    interview.warnAboutUnusedAnswers();
    const late = [...stage.files.keys(), ...commands.map(describeCommand)];
    if (late.length > 0) reporter.log('warn', `Left out, as a hook came with it after its turn: ${listSome(late)}.`);
  }
}
