// What a rollout reports. `--json` prints these.

import { posix } from 'node:path';
import type { ErrorData } from '../base/error-data.js';
import type { CommandOutcome, FileOutcome } from '../base/outcome.js';
import type { TakenDefault } from '../interview/given.js';
import type { LoggedCommit } from '../source/commit-log.js';

/** The gravest first. */
export const STATUSES = [
  'failed',
  'conflict',
  'needs-answers',
  'clean',
  'declined',
  'current',
  'not-following',
] as const;
export type Status = (typeof STATUSES)[number];

export const UNMERGEABLE = 'the default branch has changed these lines too; merge it into this branch';

export interface ProjectFile extends FileOutcome {
  /** The config's side of each clash in it. */
  clashes?: string[];
}

export interface ProjectResult {
  /** From the repository's root, which is `.`. */
  path: string;
  status: Status;
  from?: string;
  to?: string;
  /** The commits of the configs that `to` extends. */
  extends?: Record<string, string>;
  pinned?: string;
  /** By how many of the config's commits. Undefined when its history does not have `from`. */
  behind?: number;
  /** The newest of those. */
  commits: LoggedCommit[];
  /** Whether this run has something to write there. */
  hasChanges: boolean;
  files: ProjectFile[];
  commands: CommandOutcome[];
  migrations: string[];
  /** The steps that a conflict holds back. */
  due: string[];
  defaults: TakenDefault[];
  offered: string[];
  unanswered: { question: string; flag: string }[];
  warnings: string[];
  error?: ErrorData;
}

export interface RequestResult {
  number: number;
  url: string;
  draft: boolean;
  /** What this run did to it. */
  action: 'opened' | 'updated' | 'closed' | 'none';
}

export interface RepositoryResult {
  /** As it was given, without credentials. */
  repository: string;
  status: Status;
  reason?: string;
  /** The rollout's branch there, and its tip. */
  branch?: string;
  commit?: string;
  pushed: boolean;
  /** `--limit` has kept it from getting its request. */
  postponed?: boolean;
  request?: RequestResult;
  projects: ProjectResult[];
  error?: ErrorData;
}

/** One file that conflicts, across all projects. */
export interface Clash {
  path: string;
  projects: { repository: string; path: string }[];
  /** The config's side of each clash, and in how many of those projects it is one. */
  lines: { text: string; count: number }[];
}

export interface RolloutResult {
  config: string;
  branch: string;
  dryRun: boolean;
  repositories: RepositoryResult[];
  clashes: Clash[];
}

export function gravestOf(results: { status: Status }[]): Status {
  return STATUSES.find((status) => results.some((each) => each.status === status)) ?? 'not-following';
}

export function exitCodeOf(status: Status): number {
  return status === 'failed' ? 1 : status === 'conflict' || status === 'needs-answers' ? 3 : 0;
}

export function conflictsIn({ files }: ProjectResult): ProjectFile[] {
  return files.filter(({ status }) => status === 'conflict');
}

/** A project's file, from the repository's root. */
export function pathIn({ path }: ProjectResult, file: string): string {
  return path === '.' ? file : posix.join(`${path}/`, file);
}

/** Those in most projects come first. */
export function clashesOf(repositories: RepositoryResult[]): Clash[] {
  const byPath = new Map<string, { projects: Clash['projects']; counts: Map<string, number> }>();
  for (const { repository, projects } of repositories) {
    for (const project of projects) {
      for (const { path, clashes } of conflictsIn(project)) {
        const group = byPath.get(path) ?? { projects: [] as Clash['projects'], counts: new Map<string, number>() };
        byPath.set(path, group);
        group.projects.push({ repository, path: project.path });
        for (const text of new Set(clashes)) group.counts.set(text, (group.counts.get(text) ?? 0) + 1);
      }
    }
  }
  return [...byPath]
    .map(([path, { projects, counts }]) => ({
      path,
      projects,
      lines: [...counts].map(([text, count]) => ({ text, count })).sort((a, b) => b.count - a.count),
    }))
    .sort((a, b) => b.projects.length - a.projects.length);
}
