// Which forges there are, and whose token is whose, by the variables that their own tools and CI systems use.

import type { Variables } from '../../base/environment.js';
import { usageError } from '../../base/errors.js';
import type { Secrets } from '../../secrets/secrets.js';
import { addressOf } from '../addresses.js';

export interface Site {
  kind: 'github' | 'gitlab';
  /** Without a closing slash. */
  url: string;
  api: string;
  token: string | undefined;
  /** The variable to set for the token. */
  tokenName: string;
}

const GITHUB_TOKENS = ['GH_TOKEN', 'GITHUB_TOKEN'];
const ENTERPRISE_TOKENS = ['GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];
const GITLAB_TOKENS = ['GITLAB_TOKEN', 'GITLAB_ACCESS_TOKEN', 'GL_TOKEN'];
const TOKEN_NAMES = [...GITHUB_TOKENS, ...ENTERPRISE_TOKENS, ...GITLAB_TOKENS, 'CI_JOB_TOKEN'];

/** The first of each kind is the one that `--owner` means. */
export function sitesIn(env: Variables): Site[] {
  const firstOf = (names: string[]): string | undefined => names.find((name) => env[name]?.trim());
  const urlIn = (...names: string[]): string | undefined => {
    const name = firstOf(names);
    const text = name && env[name]?.trim().replace(/^(?!https?:\/\/)/, 'https://');
    if (text && !URL.canParse(text)) throw usageError(`${name} does not hold a host or a URL.`);
    return text && (new URL(text).origin + new URL(text).pathname).replace(/\/+$/, '');
  };
  const site = (kind: Site['kind'], url: string, tokens: string[], api = apiOf(kind, url)): Site => {
    const name = firstOf(tokens);
    return {
      kind,
      url,
      api,
      token: name && env[name]?.trim(),
      tokenName: tokens[0] ?? `a token, and ${kind === 'github' ? 'GH_HOST' : 'GITLAB_HOST'},`,
    };
  };

  const [host, api] = [urlIn('GH_HOST'), urlIn('GITHUB_API_URL')];
  // In GitHub Actions, GITHUB_TOKEN is that of the server that runs the job.
  const server =
    urlIn('GITHUB_SERVER_URL') ?? (api ? new URL(api).origin.replace('//api.', '//') : 'https://github.com');
  const [gitlab, ciServer] = [
    urlIn('GITLAB_HOST', 'GL_HOST', 'GITLAB_URI', 'CI_SERVER_URL') ?? 'https://gitlab.com',
    urlIn('CI_SERVER_URL'),
  ];
  const ownTokens =
    isCloud(server) || (host && host !== server) ? GITHUB_TOKENS : [...GITHUB_TOKENS, ...ENTERPRISE_TOKENS];
  const all = [
    ...(host && host !== server
      ? [site('github', host, isCloud(host) && !urlIn('GITHUB_SERVER_URL') ? GITHUB_TOKENS : ENTERPRISE_TOKENS)]
      : []),
    site('github', server, host?.endsWith('.ghe.com') && !urlIn('GITHUB_SERVER_URL') ? [] : ownTokens, api),
    site('gitlab', gitlab, GITLAB_TOKENS, gitlab === ciServer ? urlIn('CI_API_V4_URL') : undefined),
    site('github', 'https://github.com', []),
    site('gitlab', 'https://gitlab.com', []),
  ];
  return all.filter(({ url }, index) => all.findIndex((each) => each.url === url) === index);
}

function isCloud(url: string): boolean {
  return /\/\/github\.com$|\.ghe\.com$/.test(url);
}

function apiOf(kind: Site['kind'], url: string): string {
  if (kind === 'gitlab') return `${url}/api/v4`;
  return isCloud(url) ? url.replace('//', '//api.') : `${url}/api/v3`;
}

/** Takes the tokens out of this process's variables, under any name, so that no child inherits one. */
export function withdrawTokens(secrets: Secrets): void {
  const tokens = TOKEN_NAMES.flatMap((name) => process.env[name]?.trim() || []);
  for (const token of tokens) secrets.add(token);
  for (const [name, value = ''] of Object.entries(process.env)) {
    // A very short one is likely a part of anything.
    if (TOKEN_NAMES.includes(name) || tokens.some((token) => token.length >= 8 && value.includes(token)))
      delete process.env[name];
  }
}

/** The site that a repository is on, and its path there. */
export function findSite(sites: Site[], url: string): { site: Site; path: string } | undefined {
  const { host, path, isHttp } = addressOf(url);
  for (const site of sites) {
    const { host: siteHost, hostname, pathname } = new URL(site.url);
    const prefix = isHttp ? `${pathname}/`.replace(/^\/+/, '') : '';
    const isThere = isHttp ? host === siteHost : [hostname, `ssh.${hostname}`, `altssh.${hostname}`].includes(host);
    if (isThere && path.startsWith(prefix)) return { site, path: path.slice(prefix.length) };
  }
  return undefined;
}
