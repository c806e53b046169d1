// A stand-in for GitHub or GitLab: real git over HTTP, and the parts of the API that a rollout uses.
import fs from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { answerGit } from './git-server.js';
import { listen } from './servers.js';

const PAGE = 2;

/**
 * Serves the bare repositories in `remotes/`. `forge.intercept(call)` may answer first, with `[status, body, headers]`.
 * `forge.limited` API calls get a rate limit.
 */
export async function serveForge(box, kind) {
  const forge = {
    token: `${kind}-token-4f9a77`,
    requests: [],
    calls: [],
    gitCalls: [],
    archived: [],
    limited: 0,
    longestBody: kind === 'github' ? 65_536 : 1_048_576,
  };
  const tipOf = (path, branch) =>
    box.git(`remotes/${path}.git`, 'for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`);
  const store = {
    list: (owner) =>
      box.exists(`remotes/${owner}`)
        ? fs
            .readdirSync(box.path('remotes', owner), { recursive: true })
            .flatMap((name) => (/^[^.]*\.git$/.test(name) ? `${owner}/${name.slice(0, -4)}` : []))
            .sort()
        : undefined,
    has: (path) => box.exists(`remotes/${path}.git`),
    from: (path, branch) => forge.requests.filter((each) => each.path === path && each.branch === branch),
    find: (path, number) => forge.requests.find((each) => each.path === path && each.number === Number(number)),
    headOf: (request) => request.head ?? tipOf(request.path, request.branch),
    problemWith({ path, branch, base, body }, isNew) {
      if (body.length > forge.longestBody) return 'too long';
      if (isNew && !(tipOf(path, branch) && tipOf(path, base))) return 'no such branch';
      return isNew && store.from(path, branch).some(({ state, isFork }) => state === 'open' && !isFork)
        ? 'duplicate'
        : undefined;
    },
    add(request) {
      forge.requests.push(Object.assign(request, { number: forge.requests.length + 1, state: 'open' }));
      return request;
    },
  };
  /** As a person would. */
  forge.end = (request, state) => Object.assign(request, { head: store.headOf(request), state });

  const server = createServer(async (request, response) => {
    const url = new URL(request.url, forge.url);
    const { authorization = '' } = request.headers;
    if (!url.pathname.startsWith('/api/')) {
      if (!Buffer.from(authorization.slice(6), 'base64').toString().endsWith(`:${forge.token}`))
        return response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
      forge.gitCalls.push(request.url);
      await forge.onGit?.(request.url);
      return answerGit(box, box.path('remotes'), request, response);
    }
    const body = await text(request);
    const call = {
      method: request.method,
      path: url.pathname.replace(/^\/api(\/v\d)?/, ''),
      query: Object.fromEntries(url.searchParams),
      body: body ? JSON.parse(body) : undefined,
      at: Date.now(),
    };
    forge.calls.push(call);
    const answer = () => {
      if (authorization !== `Bearer ${forge.token}`) return [401, { message: 'Bad credentials' }];
      if (forge.limited-- > 0) return [kind === 'github' ? 403 : 429, { message: 'Slow down' }, { 'retry-after': '1' }];
      return (kind === 'github' ? asGitHub : asGitLab)(call, store, forge) ?? [404, { message: 'Not Found' }];
    };
    let [status, data, headers] = (await forge.intercept?.(call, answer)) ?? answer();
    if (Array.isArray(data) && !headers) {
      const page = Number(call.query.page ?? 1);
      url.searchParams.set('page', page + 1);
      if (data.length > page * PAGE) headers = { link: `<${url}>; rel="next"` };
      data = data.slice((page - 1) * PAGE, page * PAGE);
    }
    Object.assign(call, { status, reply: data });
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(data));
  });
  forge.url = `http://127.0.0.1:${await listen(server)}`;
  forge.env =
    kind === 'github'
      ? { GITHUB_SERVER_URL: forge.url, GITHUB_TOKEN: forge.token }
      : { GITLAB_HOST: forge.url, GITLAB_TOKEN: forge.token };
  forge.writes = () => forge.calls.filter(({ method }) => method !== 'GET');
  return forge;
}

function asGitHub({ method, path: route, query, body }, store, forge) {
  const shown = (request) => ({
    ...{
      number: request.number,
      node_id: `PR_${request.number}`,
      html_url: `${forge.url}/${request.path}/pull/${request.number}`,
    },
    ...{
      title: request.title,
      body: request.body,
      draft: request.draft,
      state: request.state === 'open' ? 'open' : 'closed',
    },
    merged_at: request.state === 'merged' ? '2026-01-01T00:00:00Z' : null,
    head: { ref: request.branch, sha: store.headOf(request), repo: { id: request.isFork ? 2 : 1 } },
    base: { ref: request.base, repo: { id: 1 } },
  });
  const invalid = (message) => [422, { message: 'Validation Failed', errors: [{ message }] }];
  const NO_DRAFTS = 'Draft pull requests are not supported in this repository.';
  const [, ownerKind, owner] = /^\/(orgs|users)\/([^/]+)\/repos$/.exec(route) ?? [];
  const repositories = (paths) =>
    paths && [200, paths.map((full_name) => ({ full_name, archived: forge.archived.includes(full_name) }))];
  if (route === '/user/repos') return repositories([...store.list('acme'), ...(store.list('kim') ?? [])]);
  if (owner === 'kim') return ownerKind === 'users' ? [200, []] : undefined;
  if (owner) return repositories(store.list(owner));
  if (route === '/graphql') {
    const draft = { convertPullRequestToDraft: true, markPullRequestReadyForReview: false }[
      /\{ (\w+)\(/.exec(body.query)[1]
    ];
    if (draft && forge.hasNoDrafts) return [200, { errors: [{ message: NO_DRAFTS }] }];
    forge.requests.find(({ number }) => `PR_${number}` === body.variables.id).draft = draft;
    return [200, { data: {} }];
  }
  const [, path, number] = /^\/repos\/([^/]+\/[^/]+)\/pulls(?:\/(\d+))?$/.exec(route) ?? [];
  if (!store.has(path)) return undefined;
  if (method === 'GET')
    return [
      200,
      store
        .from(path, query.head.split(':')[1])
        .filter(({ state }) => query.state === 'all' || state === 'open')
        .reverse()
        .map(shown),
    ];
  const next = number
    ? { ...store.find(path, number), title: body.title, body: body.body }
    : { path, branch: body.head, base: body.base, title: body.title, body: body.body, draft: body.draft };
  const problem = store.problemWith(next, !number);
  if (problem) return invalid(problem === 'duplicate' ? 'A pull request already exists for that branch.' : problem);
  if (!number) return next.draft && forge.hasNoDrafts ? invalid(NO_DRAFTS) : [201, shown(store.add(next))];
  const request = Object.assign(store.find(path, number), next);
  return [200, shown(body.state === 'closed' ? forge.end(request, 'closed') : request)];
}

function asGitLab({ method, path: route, query, body }, store, forge) {
  const shown = (request) => ({
    ...{
      iid: request.number,
      web_url: `${forge.url}/${request.path}/-/merge_requests/${request.number}`,
      sha: store.headOf(request),
    },
    ...{
      title: (request.draft ? 'Draft: ' : '') + request.title,
      description: request.body,
      state: request.state === 'open' ? 'opened' : request.state,
    },
    ...{ source_project_id: request.isFork ? 2 : 1, target_project_id: 1, target_branch: request.base },
  });
  const [, ownerKind, owner] = /^\/(groups|users)\/([^/]+)\/projects$/.exec(route) ?? [];
  if (owner) {
    const paths = (ownerKind === 'users') === (owner === 'kim') ? store.list(decodeURIComponent(owner)) : undefined;
    const isListed = (path) =>
      !(query.archived === 'false' && forge.archived.includes(path)) &&
      (query.include_subgroups === 'true' || path.split('/').length === 2);
    return paths && [200, paths.filter(isListed).map((path_with_namespace) => ({ path_with_namespace }))];
  }
  const [, id = '', number] = /^\/projects\/([^/]+)\/merge_requests(?:\/(\d+))?$/.exec(route) ?? [];
  const path = decodeURIComponent(id);
  if (!store.has(path)) return undefined;
  if (method === 'GET') return [200, store.from(path, query.source_branch).reverse().map(shown)];
  const fields = {
    title: body.title.replace(/^Draft: /, ''),
    draft: body.title.startsWith('Draft: '),
    body: body.description,
  };
  const next = {
    ...(number ? store.find(path, number) : { path, branch: body.source_branch, base: body.target_branch }),
    ...fields,
  };
  const problem = store.problemWith(next, !number);
  if (problem)
    return problem === 'duplicate'
      ? [409, { message: ['Für diesen Branch gibt es schon einen Merge Request'] }]
      : [400, { message: problem }];
  if (!number) return [201, shown(store.add(next))];
  const request = Object.assign(store.find(path, number), next);
  return [200, shown(body.state_event === 'close' ? forge.end(request, 'closed') : request)];
}
