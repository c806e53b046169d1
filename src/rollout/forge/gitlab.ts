// GitLab's usual client takes no `fetch` of ours, which is what keeps the token at its own origin.

import type { Reporter } from '../../secrets/reporter.js';
import type { Forge, Request, RequestText } from './forge.js';
import { allPages, type Fetch, patientFetch, refusedBy, statusOf } from './patient-fetch.js';
import type { Site } from './sites.js';

interface MergeRequest {
  iid: number;
  web_url: string;
  state: string;
  title: string;
  description: string | null;
  sha: string;
  target_branch: string;
  source_project_id: number;
  target_project_id: number;
}

const DRAFT = /^(draft:|\[draft\]|\(draft\))\s*/i;

export class GitLab implements Forge {
  readonly longestBody = 1_000_000;
  private readonly fetch: Fetch;

  constructor(
    private readonly site: Site,
    reporter: Reporter,
  ) {
    this.fetch = patientFetch(site.api, reporter);
  }

  async list(owner: string): Promise<string[]> {
    const projectsOf = (kind: string, more: Record<string, string>): Promise<{ path_with_namespace: string }[]> =>
      this.pages(`/${kind}/${encodeURIComponent(owner)}/projects`, {
        archived: 'false',
        order_by: 'id',
        sort: 'asc',
        ...more,
      });
    const projects = await projectsOf('groups', { include_subgroups: 'true', with_shared: 'false' }).catch((error) =>
      statusOf(error) === 404 ? projectsOf('users', {}) : Promise.reject(error),
    );
    return projects.map(({ path_with_namespace }) => path_with_namespace);
  }

  async requestsFrom(repository: string, branch: string): Promise<Request[]> {
    return (await this.pages<MergeRequest>(requestsOf(repository), { source_branch: branch }))
      .filter(({ source_project_id, target_project_id }) => source_project_id === target_project_id)
      .map(toRequest)
      .sort((a, b) => b.number - a.number);
  }

  async open(repository: string, branch: string, base: string, text: RequestText): Promise<Request | undefined> {
    const fields = { source_branch: branch, target_branch: base, remove_source_branch: true, ...fieldsOf(text) };
    return this.call('POST', this.site.api + requestsOf(repository), fields).then(
      ({ data }) => toRequest(data),
      (error) => (statusOf(error) === 409 ? undefined : Promise.reject(error)),
    );
  }

  /** The title says so, which the edit that follows sets. */
  async setDraft(_repository: string, request: Request, draft: boolean): Promise<Request> {
    return { ...request, draft };
  }

  async edit(repository: string, { number, draft }: Request, text: RequestText, close = false): Promise<Request> {
    const fields = { ...fieldsOf({ ...text, draft }), state_event: close ? 'close' : undefined };
    return toRequest((await this.call('PUT', `${this.site.api}${requestsOf(repository)}/${number}`, fields)).data);
  }

  private pages<Item>(path: string, query: Record<string, string>): Promise<Item[]> {
    return allPages(`${this.site.api}${path}?${new URLSearchParams({ ...query, per_page: '100' })}`, (url) =>
      this.call('GET', url),
    );
  }

  private async call(method: string, url: string, fields?: object): Promise<{ data: unknown; link: string | null }> {
    const headers = { authorization: `Bearer ${this.site.token}`, 'content-type': 'application/json' };
    const response = await this.fetch(url, { method, headers, body: fields && JSON.stringify(fields) });
    const data = (await response.json().catch(() => undefined)) as { message?: unknown; error?: unknown } | undefined;
    if (response.ok && data) return { data, link: response.headers.get('link') };
    const message = data?.message ?? data?.error ?? response.statusText;
    throw refusedBy(this.site, response.status, typeof message === 'string' ? message : JSON.stringify(message));
  }
}

function requestsOf(repository: string): string {
  return `/projects/${encodeURIComponent(repository)}/merge_requests`;
}

function fieldsOf({ title, body, draft }: RequestText): object {
  return { title: draft ? `Draft: ${title}` : title, description: body };
}

function toRequest(data: unknown): Request {
  const { iid: number, web_url: url, state, title, description, sha: head, target_branch: base } = data as MergeRequest;
  return {
    ...{ number, url, head, base, draft: DRAFT.test(title), title: title.replace(DRAFT, ''), body: description ?? '' },
    state: state === 'merged' || state === 'closed' ? state : 'open',
  };
}
