// A config after loading: checked, with the configs that it extends folded in.
import { join } from 'node:path';
import type { Dependencies } from '../source/dependencies.js';
import type { ConfigFolder } from '../source/open-source.js';
import type { ModuleLoader } from './modules/loader.js';
import type { Action, Condition, FromAnswers, Question, Task } from './types.js';

/** The config that a task, question or route was written in. */
export interface Origin {
  dir: string;
  /** The config file's name. */
  file: string;
  /** A `projectsetup.config.js`, read as generator-projectsetup reads it. */
  legacy: boolean;
  /** What its keys start with: '' or 'alias:'. */
  prefix: string;
  helpers: Record<string, unknown>;
  modules: ModuleLoader;
  dependencies: Dependencies | undefined;
}

/** All that is particular to generator-projectsetup's configs and to Yeoman. */
export interface Yeoman {
  readConfig(raw: unknown, warn: (message: string) => void): unknown;
  readQuestion(question: unknown): unknown;
  createGenerator(workspace: object): unknown;
}

export interface LoadedTask {
  key: string;
  name: string;
  description?: string;
  /** As the author wrote it. */
  definition: Task;
  origin: Origin;
  questions: Question[];
  compute?: FromAnswers<Record<string, unknown>>;
  /** With `template` as the first. */
  actions: Action[];
  /** Absolute. */
  entry?: string;
  requires: string[];
  repeatable: boolean;
  /** Its earlier keys, within its own config. */
  renamedFrom: string[];
}

export const HANDLERS = ['oneOf', 'manyOf', 'allOf'] as const;

export interface LoadedFork {
  kind: (typeof HANDLERS)[number];
  message?: string;
  nodes: RouteNode[];
  origin: Origin;
}

export interface RouteNode {
  task: LoadedTask;
  /** The keys from the root, joined by `/`. */
  route: string;
  parent?: RouteNode;
  default: boolean;
  when?: Condition;
  routes?: LoadedFork;
}

export interface LoadedConfig {
  folder: ConfigFolder;
  yeoman: Yeoman;
  origin: Origin;
  /** Its own and those of the configs it extends. */
  origins: Origin[];
  tasks: Map<string, LoadedTask>;
  routes?: LoadedFork;
  /** Every node of the tree by its route, parents first. */
  nodes: Map<string, RouteNode>;
  questions: Question[];
  intro?: string;
  outro?: string;
  /** Each as a task whose key is its id. */
  migrations: LoadedTask[];
  /** The commit of each extended git config, by alias. */
  pins: Record<string, string>;
  /** The same config evaluated anew, so that no module state carries over from an earlier plan. */
  fresh(): Promise<LoadedConfig>;
}

export function taskOf(config: LoadedConfig, key: string): LoadedTask {
  return config.tasks.get(key) as LoadedTask;
}

/** Its first questions, and those of all its tasks. */
export function allQuestionsOf(config: LoadedConfig): Question[] {
  return [config, ...config.tasks.values()].flatMap(({ questions }) => questions);
}

export function forkOf(config: LoadedConfig, node: RouteNode): LoadedFork {
  return (node.parent?.routes ?? config.routes) as LoadedFork;
}

/** The node and those above it, from the root down. */
export function lineageOf(node: RouteNode): RouteNode[] {
  return node.parent ? [...lineageOf(node.parent), node] : [node];
}

/** The modules that a config's code has imported, apart from the config file and the entries. */
export function sharedModulesOf({ tasks, migrations }: LoadedConfig, { modules, dir, file }: Origin): string[] {
  const own = new Set([join(dir, file), ...[...tasks.values(), ...migrations].map(({ entry }) => entry)]);
  return modules.loadedFiles.filter((path) => !own.has(path)).sort();
}
