import { failure } from '../base/errors.js';
import type { Tip } from './clone.js';
import type { Request } from './forge/forge.js';
import type { Hosted } from './forge/forges.js';
import { noteIn, obsoleteText, requestText, type Story } from './report/request-text.js';
import type { RequestResult } from './results.js';

/** The one request of a rollout's branch. */
export class RequestKeeper {
  private action: RequestResult['action'] = 'none';

  private constructor(
    private readonly hosted: Hosted,
    private readonly branch: string,
    /** The open one, or else the last. */
    private request: Request | undefined,
  ) {}

  static async find(hosted: Hosted, branch: string): Promise<RequestKeeper> {
    const all = await hosted.forge.requestsFrom(hosted.path, branch);
    return new RequestKeeper(hosted, branch, all.find(({ state }) => state === 'open') ?? all[0]);
  }

  get open(): Request | undefined {
    return this.request?.state === 'open' ? this.request : undefined;
  }

  /** For the report. One that has ended only counts when that `isWhy`. */
  result(isWhy = false): RequestResult | undefined {
    const { request, action } = this;
    if (!request || !(this.open || isWhy || action !== 'none')) return undefined;
    return { number: request.number, url: request.url, draft: request.draft, action };
  }

  /** Whether a person has closed a request for the config at this `state`. */
  wasDeclined(state: string, tip: Tip | undefined): boolean {
    const { request } = this;
    if (request?.state !== 'closed') return false;
    return (noteIn(request)?.state ?? (request.head === tip?.commit ? tip.seal?.state : undefined)) === state;
  }

  wasMergedAt(commit: string, base: string): boolean {
    return this.request?.state === 'merged' && this.request.head === commit && this.request.base === base;
  }

  /** A commit on the default branch would bring all of that branch into the other. */
  refuseOtherBase(base: string): void {
    if (!this.open || this.open.base === base) return;
    throw failure(`Its request goes into ${this.open.base}, but the default branch is ${base}.`, {
      hint: `Merge that request, or change its base to ${base}.`,
    });
  }

  /** Before markers are pushed, or a request that is set to merge by itself could do so. */
  async warnOfConflicts(story: Story): Promise<void> {
    if (this.open && story.hasConflicts) await this.tell(story, '');
  }

  /** Opens the request, or brings its text up to date. */
  async tell(story: Story, base: string): Promise<void> {
    const { forge, path } = this.hosted;
    if (!this.open) {
      const opened = await forge.open(path, this.branch, base, requestText(story, forge.longestBody));
      this.request = opened ?? (await RequestKeeper.find(this.hosted, this.branch)).open;
      if (!this.request) throw failure('The forge says that the branch has a request already, but does not list it.');
      if (opened) this.action = 'opened';
    }
    const request = this.request as Request;
    const note = noteIn(request);
    const isTold =
      note?.commit === story.commit && note.state === story.state && note.hasConflicts === story.hasConflicts;
    if (isTold && (request.draft || !story.hasConflicts)) return;
    const text = requestText(story, forge.longestBody, request);
    // The text says that all is done, so it goes last.
    const drafted = text.draft === request.draft ? request : await forge.setDraft(path, request, text.draft);
    if (isTold && !drafted.draft) return;
    this.request = await forge.edit(path, drafted, text);
    this.action = 'updated';
  }

  /** Merging it would bring in a change that the config no longer makes. */
  async closeAsObsolete(): Promise<void> {
    if (!this.open) return;
    this.request = await this.hosted.forge.edit(this.hosted.path, this.open, obsoleteText(this.open), true);
    this.action = 'closed';
  }
}
