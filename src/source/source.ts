import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { posix, resolve } from 'node:path';
import { realPath } from '../base/disk.js';
import { usageError } from '../base/errors.js';

export interface GitSource {
  /** As git gets it, so it may hold a token. Anything shown or stored goes through `withoutCredentials`. */
  url: string;
  ref?: string;
  subdir?: string;
}

export interface FolderSource {
  /** Absolute. */
  dir: string;
}

export type Source = GitSource | FolderSource;

const SHORTHANDS: Record<string, string> = { gh: 'github.com', gl: 'gitlab.com', bb: 'bitbucket.org' };
const USER_INFO = /^([a-z][a-z\d+.-]*:\/\/)([^/]*)@/i;

export interface SourceOptions {
  branch?: string;
  subdir?: string;
}

export function parseSource(text: string, { branch, subdir }: SourceOptions = {}, from = process.cwd()): GitSource {
  const hash = text.includes('\0') || existsSync(resolve(from, text)) ? -1 : text.indexOf('#');
  const address = (hash === -1 ? text : text.slice(0, hash)).trim();
  const fragment = hash === -1 ? '' : text.slice(hash + 1);
  if (branch !== undefined && fragment !== '' && branch !== fragment) {
    throw usageError(`The source names "${fragment}" and --branch names "${branch}".`, { hint: 'Give only one.' });
  }
  checkArgument(address, 'source');
  const ref = branch ?? (fragment || undefined);
  if (ref !== undefined) checkArgument(ref, 'ref');
  return { url: expandAddress(address, from), ref, subdir: cleanSubdir(subdir) };
}

export function folderSource(dir: string, subdir?: string): FolderSource {
  return { dir: realPath(resolve(dir, cleanSubdir(subdir) ?? '')) };
}

export function checkArgument(text: string, what: 'source' | 'ref'): void {
  if (text === '') throw usageError(`The ${what} is empty.`);
  if (/\p{Cc}/u.test(text)) throw usageError(`The ${what} holds a control character.`);
  if (text.startsWith('-')) throw usageError(`A ${what} cannot start with "-": ${withoutCredentials(text)}`);
}

function expandAddress(address: string, from: string): string {
  const [, prefix = '', path = ''] = /^(gh|gl|bb):(.*)$/.exec(address) ?? [];
  if (prefix) {
    if (!/^[\w.-]+(\/[\w.-]+)+$/.test(path)) throw usageError(`"${address}" must read ${prefix}:owner/repo.`);
    return `https://${SHORTHANDS[prefix]}/${path.replace(/\.git$/, '')}.git`;
  }
  return isLocalPath(address) ? resolve(from, address.replace(/^~(?=[\\/])/, homedir)) : address;
}

/** As git decides it: a colon before any slash means a host, unless it follows a drive letter. */
export function isLocalPath(address: string): boolean {
  return /^[a-z]:[\\/]/i.test(address) || !/^[^/\\]*:/.test(address);
}

export function cleanSubdir(subdir: string | undefined): string | undefined {
  if (subdir === undefined) return undefined;
  const clean = posix.normalize(subdir.replaceAll('\\', '/')).replace(/\/$/, '');
  if (/^(\.\.(\/|$)|\/|[a-z]:)/i.test(clean) || clean.includes('\0')) {
    throw usageError(`The subfolder "${subdir}" must lie inside the repository.`);
  }
  return clean === '.' || clean === '' ? undefined : clean;
}

/** Over HTTP the user name may itself be a token. Over ssh it is part of the address. */
export function withoutCredentials(url: string): string {
  return url.replace(USER_INFO, (_, scheme: string, userInfo: string) =>
    /^(https?|ftps?):/i.test(scheme) ? scheme : `${scheme}${userInfo.split(':')[0]}@`,
  );
}

/** The secret parts of a URL, as typed and decoded. */
export function credentialsIn(url: string): string[] {
  const userInfo = USER_INFO.exec(url)?.[2];
  if (userInfo === undefined || withoutCredentials(url) === url) return [];
  const [user = '', ...rest] = userInfo.split(':');
  const password = rest.join(':');
  const isFiller = password === '' || password === 'x-oauth-basic';
  const secrets = isFiller ? [user].filter((name) => name.length >= 16) : [password];
  try {
    return [userInfo.includes(':') ? userInfo : `${userInfo}@`, ...secrets, ...secrets.map(decodeURIComponent)];
  } catch {
    return [userInfo, ...secrets];
  }
}

/** One spelling for all the ways to write a repository's URL. */
export function repositoryOf(url: string): string {
  return withoutCredentials(url).replace(/(\.git)?\/*$/, '');
}

/** Equal for two sources that are the same config, at whatever commit. */
export function identityOf(source: Source): string {
  return 'dir' in source ? `dir:${source.dir}` : `${repositoryOf(source.url)}//${source.subdir ?? ''}`;
}

export function describeSource(source: Source): string {
  if ('dir' in source) return source.dir;
  const { url, ref, subdir } = source;
  return `${withoutCredentials(url)}${ref ? `#${ref}` : ''}${subdir ? ` (${subdir})` : ''}`;
}

/** The command-line arguments that name this source. */
export function sourceArguments(source: Source): string[] {
  if ('dir' in source) return ['--dir', source.dir];
  const { url, ref, subdir } = source;
  return [withoutCredentials(url), ...(ref ? ['--branch', ref] : []), ...(subdir ? ['--subdir', subdir] : [])];
}
