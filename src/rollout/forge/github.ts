import { request as octokit } from '@octokit/request';
import { failure, messageOf, SetupError } from '../../base/errors.js';
import type { Reporter } from '../../secrets/reporter.js';
import type { Forge, Request, RequestText } from './forge.js';
import { allPages, patientFetch, refusedBy, statusOf } from './patient-fetch.js';
import type { Site } from './sites.js';

interface Pull {
  number: number;
  node_id: string;
  html_url: string;
  state: string;
  draft?: boolean;
  merged_at: string | null;
  title: string;
  body: string | null;
  head: { ref: string; sha: string; repo: { id: number } | null };
  base: { ref: string; repo: { id: number } };
}

interface Repository {
  full_name: string;
  archived?: boolean;
  disabled?: boolean;
}

export class GitHub implements Forge {
  readonly longestBody = 65_536;
  private readonly client: typeof octokit;

  constructor(
    private readonly site: Site,
    private readonly reporter: Reporter,
  ) {
    this.client = octokit.defaults({
      baseUrl: site.api,
      headers: { authorization: `Bearer ${site.token}`, 'user-agent': `projectsetup/${PACKAGE_VERSION}` },
      request: {
        fetch: patientFetch(site.api, reporter),
        log: { warn: (text: string) => reporter.log('debug', text) },
      },
    });
  }

  async list(owner: string): Promise<string[]> {
    const found = await this.pages<Repository>('/orgs/{org}/repos', { org: owner, sort: 'full_name' }).catch(
      async (error) => {
        if (statusOf(error) !== 404) throw error;
        // A person's own list has only their public ones.
        const open = await this.pages<Repository>('/users/{username}/repos', { username: owner });
        const own = await this.pages<Repository>('/user/repos', {}).catch((refusal) =>
          statusOf(refusal) === 403 ? [] : Promise.reject(refusal),
        );
        return [
          ...open,
          ...own.filter(({ full_name }) => full_name.toLowerCase().startsWith(`${owner.toLowerCase()}/`)),
        ];
      },
    );
    return [...new Set(found.flatMap(({ full_name, archived, disabled }) => (archived || disabled ? [] : full_name)))];
  }

  async requestsFrom(repository: string, branch: string): Promise<Request[]> {
    const place = placeOf(repository);
    const pulls = await this.pages<Pull>('/repos/{owner}/{repo}/pulls', {
      ...place,
      head: `${place.owner}:${branch}`,
      state: 'all',
    });
    return pulls
      .filter(({ head, base }) => head.ref === branch && head.repo?.id === base.repo.id)
      .map(toRequest)
      .sort((a, b) => b.number - a.number);
  }

  async open(repository: string, branch: string, base: string, text: RequestText): Promise<Request | undefined> {
    try {
      return toRequest(
        (await this.call('POST /repos/{owner}/{repo}/pulls', { ...placeOf(repository), head: branch, base, ...text }))
          .data,
      );
    } catch (error) {
      if (statusOf(error) !== 422) throw error;
      if (/already exists/i.test(messageOf(error))) return undefined;
      if (!text.draft || !/draft/i.test(messageOf(error))) throw error;
      this.warnOfNoDraft(repository);
      return this.open(repository, branch, base, { ...text, draft: false });
    }
  }

  async edit(repository: string, request: Request, { title, body }: RequestText, close = false): Promise<Request> {
    const fields = {
      ...placeOf(repository),
      pull_number: request.number,
      title,
      body,
      state: close ? 'closed' : undefined,
    };
    return toRequest((await this.call('PATCH /repos/{owner}/{repo}/pulls/{pull_number}', fields)).data);
  }

  async setDraft(repository: string, request: Request, draft: boolean): Promise<Request> {
    const mutation = draft ? 'convertPullRequestToDraft' : 'markPullRequestReadyForReview';
    const { data } = await this.call(`POST ${this.site.api.replace(/\/v3$/, '')}/graphql`, {
      query: `mutation($id: ID!) { ${mutation}(input: { pullRequestId: $id }) { pullRequest { isDraft } } }`,
      variables: { id: request.id },
    });
    const problem = (data as { errors?: { message: string }[] }).errors?.[0]?.message;
    if (problem === undefined) return { ...request, draft };
    if (!draft || !/draft.*not (supported|available)/i.test(problem))
      throw failure(`GitHub refused to change the draft state: ${problem}`);
    this.warnOfNoDraft(repository);
    return request;
  }

  private warnOfNoDraft(repository: string): void {
    this.reporter.log(
      'warn',
      `${repository} cannot have drafts, so only the title and the text of its request tell of the conflicts.`,
    );
  }

  private pages<Item>(route: string, parameters: object): Promise<Item[]> {
    const { url } = this.client.endpoint(`GET ${route}`, { ...parameters, per_page: 100 });
    return allPages(url, async (page) => {
      const { data, headers } = await this.call(`GET ${page}`, {});
      return { data, link: headers.link };
    });
  }

  private call(
    route: string,
    parameters: Record<string, unknown>,
  ): Promise<{ data: unknown; headers: { link?: string } }> {
    return this.client(route, parameters).catch((error) => {
      throw error.cause instanceof SetupError ? error.cause : refusedBy(this.site, error.status, error.message);
    });
  }
}

function placeOf(repository: string): { owner: string; repo: string } {
  const [owner = '', repo = ''] = repository.split('/');
  return { owner, repo };
}

function toRequest(data: unknown): Request {
  const { number, node_id: id, html_url: url, state, draft = false, merged_at, title, body, head, base } = data as Pull;
  return {
    number,
    id,
    url,
    draft,
    title,
    body: body ?? '',
    head: head.sha,
    base: base.ref,
    state: merged_at ? 'merged' : state === 'open' ? 'open' : 'closed',
  };
}
