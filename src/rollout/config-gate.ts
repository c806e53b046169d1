import { failure } from '../base/errors.js';
import { remembering } from '../base/remembering.js';
import type { Reporter } from '../secrets/reporter.js';
import type { LoggedCommit } from '../source/commit-log.js';
import { findCommit, listRefs } from '../source/fetch.js';
import { type ConfigFolder, namesTag, openCommit, openSource } from '../source/open-source.js';
import { isFullCommit, type ResolvedRef, resolveRef } from '../source/refs.js';
import { type GitSource, type Source, withoutCredentials } from '../source/source.js';
import { CommitGraph } from './commit-graph.js';
import { isRepositoryOf, type NamedConfig } from './named-config.js';

const OWN_REF = /^\w+\t(HEAD$|refs\/(heads|tags)\/)/;

/** What a worker may ask of the gate. */
export type GateCalls = Pick<ConfigGate, 'open' | 'openExtended' | 'commits' | 'follows'>;

/**
 * All config code of a rollout comes through here, and each commit is fetched once. A record only says which commit it wants:
 * the files come from the address that was typed, and only if that commit is the repository's own.
 */
export class ConfigGate {
  private readonly once = remembering();

  constructor(
    private readonly config: NamedConfig,
    private readonly scratch: string,
    private readonly reporter: Reporter,
  ) {}

  /** So that a wrong address or ref fails once, and not in every repository. */
  async check(): Promise<void> {
    const { source } = this.config;
    if ('dir' in source || source.ref !== undefined) await this.openExtended(source, undefined);
    else await this.ownRefs(source.url);
  }

  /** The named config, at the ref or commit that a record asks for. */
  async open(source: Source): Promise<ConfigFolder> {
    const { config } = this;
    if ('dir' in source) return this.openExtended(config.source, undefined);
    if (!isRepositoryOf(config, source.url)) throw failure(`${source.url} is not the config that was named.`);
    const { ref, subdir } = source;
    let problem: unknown;
    for (const url of this.places) {
      try {
        const wanted =
          ref !== undefined && ref === this.typedRef
            ? await this.resolve({ url, ref })
            : await this.resolveOwn(url, ref);
        return { ...(await this.fetch({ url, ref, subdir }, wanted)), source, isAtTag: namesTag(source, wanted) };
      } catch (error) {
        problem = error;
      }
    }
    throw problem;
  }

  /** `source` is named by the config, which is trusted. `pin` comes from a record, which is not. */
  async openExtended(source: Source, pin: string | null | undefined): Promise<ConfigFolder> {
    if ('dir' in source) return openSource(source, {}, this.reporter);
    const newest = await this.resolve(source).catch((error) => (pin ? undefined : Promise.reject(error)));
    const wanted = newest && (!pin || pin.startsWith(newest.commit)) ? newest : { commit: pin as string };
    if (wanted !== newest && !(await this.graphOf(source.url, newest)).has(wanted.commit))
      throw notOwn(wanted.commit, source.url);
    const folder = await this.fetch(source, wanted);
    return { ...folder, source: { ...source, url: withoutCredentials(source.url) }, isAtTag: namesTag(source, wanted) };
  }

  /** Undefined when the config's history lacks one of the two. */
  commits(from: string, to: string): Promise<LoggedCommit[] | undefined> {
    return this.once(['commits', from, to], async () =>
      from === to ? [] : (await this.graphWith(from, to))?.between(from, to),
    );
  }

  follows(commit: string, earlier: string): Promise<boolean | undefined> {
    return this.once(['follows', commit, earlier], async () =>
      (await this.graphWith(commit, earlier))?.follows(commit, earlier),
    );
  }

  /** A working copy may be shallow, so its remotes are tried after it. */
  private get places(): string[] {
    const { urls, workingCopy } = this.config;
    return workingCopy ? [workingCopy, ...urls.filter((url) => url !== workingCopy)] : urls;
  }

  private get typedRef(): string | undefined {
    return 'url' in this.config.source ? this.config.source.ref : undefined;
  }

  private resolve(source: GitSource): Promise<ResolvedRef> {
    return this.once(['resolve', source.url, source.ref], () => findCommit(source, false, this.reporter));
  }

  private ownRefs(url: string): Promise<string> {
    return this.once(['refs', url], async () =>
      (await listRefs({ url }, this.reporter))
        .split(/\r?\n/)
        .filter((line) => OWN_REF.test(line))
        .join('\n'),
    );
  }

  private async resolveOwn(url: string, ref: string | undefined): Promise<ResolvedRef> {
    const wanted = await resolveRef(await this.ownRefs(url), ref, withoutCredentials(url)).catch((error) => {
      throw Object.assign(error, {
        hint: "A rollout only follows the config's branches and tags, or the ref that --branch names.",
      });
    });
    if (wanted.name !== undefined) return wanted;
    const commit = (await this.namedGraph(url)).find(wanted.commit);
    if (commit === undefined) throw notOwn(wanted.commit, url);
    return { commit };
  }

  /** By its id, so that a push during the rollout changes nothing. */
  private fetch(source: GitSource, { commit, name, isSha256 }: ResolvedRef): Promise<ConfigFolder> {
    const isListed = name === undefined || /^(HEAD$|refs\/(heads|tags)\/)/.test(name);
    return this.once(['open', source.url, source.subdir, commit], () =>
      openCommit(
        { ...source, ref: commit },
        { commit, isSha256, name: isListed ? undefined : name },
        {},
        this.reporter,
      ),
    );
  }

  private async graphWith(...commits: string[]): Promise<CommitGraph | undefined> {
    for (const url of this.places) {
      const graph = await this.namedGraph(url).catch(() => undefined);
      if (commits.every((commit) => graph?.has(commit))) return graph;
    }
    return undefined;
  }

  private async namedGraph(url: string): Promise<CommitGraph> {
    const { typedRef: ref, reporter } = this;
    if (url === this.config.workingCopy)
      return this.once(['graph', url], () => CommitGraph.inWorkingCopy(url, reporter));
    return this.graphOf(url, ref === undefined ? undefined : await this.resolve({ url, ref }));
  }

  private graphOf(url: string, named: ResolvedRef | undefined): Promise<CommitGraph> {
    const tip = named?.name ?? (named && isFullCommit(named.commit) ? named.commit : undefined);
    return this.once(['graph', url, tip], async () =>
      CommitGraph.fetch(url, /^\w{64}\t/.test(await this.ownRefs(url)), tip, this.scratch, this.reporter),
    );
  }
}

function notOwn(commit: string, url: string): Error {
  return failure(
    `The commit ${commit.slice(0, 12)} is on no branch or tag of ${withoutCredentials(url)}, so it was not run.`,
  );
}
