import { refuseConflicts } from '../apply/conflicts.js';
import { Project } from '../apply/project.js';
import { cancellation, usageError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import { listSome } from '../base/wording.js';
import { type LoadedConfig, lineageOf, type NodeEntry, nodeOf } from '../config/model.js';
import { findRoute, followRoute, matchRoute, splitRoutes } from '../interview/find-route.js';
import type { Interview } from '../interview/interview.js';
import { readRecord } from '../record/record.js';
import type { Host } from '../secrets/reporter.js';
import { ConfigPool } from './config-pool.js';
import { type Followed, followedBy, loadFollowed, whichOne } from './followed.js';
import type { UpdateOptions } from './options.js';
import { runRepeatable } from './repeatable.js';
import { confirm } from './trust.js';
import { combineOutcomes } from './update/update-project.js';
import { SetupUpdate } from './update/update-setup.js';

/** `add` and `remove`: updates at the same commit, with another selection. */
class Reselection {
  private readonly chosen: Set<NodeEntry>;

  constructor(
    private readonly project: Project,
    private readonly followed: Followed,
    readonly config: LoadedConfig,
    private readonly options: UpdateOptions & { pool: ConfigPool },
    private readonly host: Host,
  ) {
    this.chosen = new Set(
      followed.setup.select.flatMap((route) => followRoute(config, route) ?? []).flatMap(lineageOf),
    );
  }

  knows(text: string): boolean {
    return splitRoutes(this.config, [text]).some(
      (each) => matchRoute(this.config, each).length > 0 || this.config.tasks.has(each),
    );
  }

  async add(texts: string[], force: boolean): Promise<Outcome> {
    const { config, project, options, host } = this;
    const wanted = texts.length > 0 ? splitRoutes(config, texts) : await this.offer();
    const repeatableOf = (text: string) =>
      [config.tasks.get(text), matchRoute(config, text)[0]?.task].find((task) => task?.repeatable);
    const entries = wanted.filter((text) => !repeatableOf(text)).map((text) => findRoute(config, text));
    const outcomes = entries.length > 0 || wanted.length === 0 ? [await this.addEntries(entries, force)] : [];
    for (const task of wanted.flatMap((text) => repeatableOf(text) ?? [])) {
      const setup = readRecord(project.root)?.setups[this.followed.index] ?? this.followed.setup;
      outcomes.push(await runRepeatable(task.key, await config.fresh(), project, setup, options, host));
    }
    return outcomes.reduce(combineOutcomes);
  }

  remove(texts: string[]): Promise<Outcome> {
    const { config, chosen } = this;
    const entries = splitRoutes(config, texts).map((text) => {
      const inProject = matchRoute(config, text).filter((entry) => chosen.has(entry));
      const entry = inProject.length === 1 ? (inProject[0] as NodeEntry) : findRoute(config, text);
      const { kind, entries: siblings } = nodeOf(config, entry);
      if (!chosen.has(entry)) throw usageError(`"${entry.route}" is not part of this project.`);
      if (kind === 'allOf') throw usageError(`"${entry.route}" is always included, so it cannot be removed.`);
      const others = siblings.filter((other) => other !== entry).map((other) => other.route);
      if (kind === 'oneOf')
        throw usageError(`"${entry.route}" needs another in its place.`, { hint: `Add one of: ${listSome(others)}.` });
      return entry;
    });
    for (const entry of entries) this.unchoose(entry);
    const declined = entries.map(({ route }) => route);
    return this.update(declined, this.options, (interview) => {
      for (const { task, route } of entries) {
        const needing = interview.todos.find((todo) => todo.task.requires.includes(task.key));
        if (needing) throw usageError(`"${needing.task.key}" requires "${route}".`, { hint: 'Remove them together.' });
      }
    });
  }

  private async addEntries(entries: NodeEntry[], force: boolean): Promise<Outcome> {
    let { options } = this;
    for (const entry of entries.filter((each) => this.chosen.has(each)))
      this.host.log('warn', `"${entry.route}" is already part of this project.`);
    for (const entry of entries.flatMap(lineageOf)) {
      const rival = this.rivalOf(entry);
      if (rival) {
        const agrees =
          force ||
          (await confirm(
            `Switch from ${rival.task.name} to ${entry.task.name}? Its unedited files are removed.`,
            options,
          ));
        if (agrees === false) throw cancellation();
        if (!agrees)
          throw usageError(`"${entry.route}" would replace "${rival.route}".`, {
            hint: 'Add --force to switch. Files that you edited are kept.',
          });
        // Here --force was given for the switch, not for the user's own files.
        options = { ...options, solveConflicts: refuseConflicts };
        this.unchoose(rival);
      }
      this.chosen.add(entry);
    }
    return this.update([], options, (interview) => {
      const reached = new Set([...interview.reached].map(({ route }) => route));
      const missed = entries.find(({ route }) => !reached.has(route));
      if (missed) throw usageError(`"${missed.route}" is not offered with this project's answers.`);
    });
  }

  private rivalOf(entry: NodeEntry): NodeEntry | undefined {
    const { kind, entries } = nodeOf(this.config, entry);
    return kind === 'oneOf' ? entries.find((other) => other !== entry && this.chosen.has(other)) : undefined;
  }

  private unchoose(entry: NodeEntry): void {
    for (const each of this.chosen) if (lineageOf(each).includes(entry)) this.chosen.delete(each);
  }

  private async offer(): Promise<string[]> {
    const { config, chosen, followed } = this;
    const keys = new Set([...[...chosen].map(({ task }) => task.key), ...(followed.setup.required ?? [])]);
    const isOpen = (entry: NodeEntry): boolean => {
      if (chosen.has(entry) || entry.task.repeatable || (entry.parent && !chosen.has(entry.parent))) return false;
      const { kind } = nodeOf(config, entry);
      return (
        kind === 'oneOf' ||
        (kind === 'manyOf' && (entry.when === undefined || !!followed.setup.declined?.includes(entry.route)))
      );
    };
    const repeatables = [...config.tasks.values()].filter(
      (task) => task.repeatable && task.requires.every((key) => keys.has(key)),
    );
    const switches = (entry: NodeEntry): number => Number(this.rivalOf(entry) !== undefined);
    const branches = [
      ...repeatables.map(({ key, name, description }) => ({ route: key, name, description, preselected: false })),
      ...[...config.entries.values()]
        .filter(isOpen)
        .sort((a, b) => switches(a) - switches(b))
        .map((entry) => {
          const rival = this.rivalOf(entry);
          const name = rival ? `${entry.task.name} (instead of ${rival.task.name})` : entry.task.name;
          return { route: entry.route, name, description: entry.task.description, preselected: false };
        }),
    ];
    const { asker, given } = this.options;
    if (branches.length === 0) throw usageError('This project has all that its config offers.');
    if (asker && !given.yes) return asker.choose({ kind: 'manyOf', route: '', message: 'Add what?', branches });
    throw usageError('Name what to add:', {
      details: branches.map(({ route, name }) => `${route.padEnd(24)}  ${name}`),
    });
  }

  private update(
    declining: string[],
    options: typeof this.options,
    onInterview: (interview: Interview) => void,
  ): Promise<Outcome> {
    const { answers, declined = [] } = this.followed.setup;
    const earlier = {
      select: [...this.chosen].map(({ route }) => route),
      declined: [...declined, ...declining],
      answers,
    };
    const given = { ...options.given, earlier };
    return new SetupUpdate(
      this.project,
      this.followed,
      this.config,
      { ...options, given, onInterview },
      this.host,
    ).run();
  }
}

function reselect(
  texts: string[],
  target: string,
  options: UpdateOptions,
  host: Host,
  act: (reselection: Reselection) => Promise<Outcome>,
): Promise<Outcome> {
  const project = new Project(target);
  const pool = new ConfigPool(host, options.offline);
  return project.work(options.dryRun, host, async () => {
    const all = followedBy(project, options);
    const candidates: Reselection[] = [];
    for (const followed of all) {
      candidates.push(
        new Reselection(
          project,
          followed,
          await loadFollowed(followed, true, options, pool),
          { ...options, pool },
          host,
        ),
      );
    }
    const knowing = candidates.filter((candidate) => texts.every((text) => candidate.knows(text)));
    if (knowing.length > 1) throw whichOne(all);
    return act((knowing[0] ?? candidates[0]) as Reselection).catch((error) => {
      if (/^There is no route/.test(error.message))
        error.hint += '\nIf it is new in the config, run "projectsetup update" first.';
      throw error;
    });
  });
}

export function addRoutes(
  texts: string[],
  target: string,
  options: UpdateOptions & { force?: boolean },
  host: Host,
): Promise<Outcome> {
  return reselect(texts, target, options, host, (reselection) => reselection.add(texts, options.force ?? false));
}

export function removeRoutes(texts: string[], target: string, options: UpdateOptions, host: Host): Promise<Outcome> {
  return reselect(texts, target, options, host, async (reselection) => reselection.remove(texts));
}
