import { setTimeout } from 'node:timers/promises';
import { failure, messageOf, throwIfCancelled } from '../../base/errors.js';
import type { Reporter } from '../../secrets/reporter.js';
import type { Site } from './sites.js';

const MOST_ATTEMPTS = 6;
const LONGEST_WAIT_SECONDS = 3600;
const SILENCE_MILLISECONDS = 60_000;
/** GitHub allows 80. */
const WRITES_A_MINUTE = 60;

export type Fetch = (url: string, init?: RequestInit) => Promise<Response>;

/** A `fetch` that reaches only the origin of `api`, takes turns, and waits for as long as a rate limit says. */
export function patientFetch(api: string, reporter: Reporter): Fetch {
  const { origin, host } = new URL(api);
  const { signal } = reporter;
  const writes: number[] = [];
  let queue: Promise<unknown> = Promise.resolve();

  const wait = async (seconds: number, why: string): Promise<void> => {
    if (seconds > 2) reporter.step(`Waiting ${Math.ceil(seconds)} s for ${host}: ${why}`);
    await setTimeout(Math.max(0, seconds * 1000), undefined, { signal }).catch(() => throwIfCancelled(signal));
  };

  const send: Fetch = async (first, init = {}) => {
    const isWrite = (init.method ?? 'GET') !== 'GET';
    // A request that was opened may only have lost its reply.
    const mayRepeat = init.method !== 'POST';
    let url = first;
    for (let attempt = 1; ; attempt++) {
      if (new URL(url).origin !== origin)
        throw failure(`${host} pointed to ${new URL(url).host}, which does not get its token.`);
      if (isWrite && writes.push(Date.now()) > WRITES_A_MINUTE)
        await wait(
          ((writes.shift() as number) + 60_000 - Date.now()) / 1000,
          'it takes only so many requests a minute',
        );
      const timeout = AbortSignal.timeout(SILENCE_MILLISECONDS);
      let response: Response;
      try {
        response = await fetch(url, {
          ...init,
          redirect: 'manual',
          signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
        });
      } catch (error) {
        throwIfCancelled(signal);
        if (mayRepeat && attempt < 2) continue;
        throw failure(`Could not reach ${host}: ${messageOf((error as Error).cause ?? error)}`);
      }
      const location = [301, 302, 307, 308].includes(response.status) && response.headers.get('location');
      const limit = await limitIn(response);
      const isDown = response.status >= 502 && mayRepeat && attempt < 3;
      if (attempt === MOST_ATTEMPTS || !(location || isDown || (limit !== undefined && limit <= LONGEST_WAIT_SECONDS)))
        return response;
      await response.arrayBuffer().catch(() => {});
      if (location) url = new URL(location, url).href;
      else await wait(limit ?? attempt, isDown ? 'it is not available' : 'its rate limit is reached');
    }
  };

  return (url, init) => {
    const turn = queue.then(() => send(url, init));
    queue = turn.catch(() => {});
    return turn;
  };
}

/** The seconds to wait, if the reply is a rate limit. */
async function limitIn(response: Response): Promise<number | undefined> {
  const { status, headers } = response;
  if (status !== 403 && status !== 429) return undefined;
  const after = headers.get('retry-after');
  if (after) return /^\d+$/.test(after) ? Number(after) : (Date.parse(after) - Date.now()) / 1000 || 60;
  const reset = Number(headers.get('x-ratelimit-reset') ?? headers.get('ratelimit-reset'));
  const remaining = headers.get('x-ratelimit-remaining') ?? headers.get('ratelimit-remaining');
  if (remaining === '0' && reset) return reset + 1 - Date.now() / 1000;
  return status === 429 || /rate limit/i.test(await response.clone().text()) ? 60 : undefined;
}

/** The items of a list that comes in pages. */
export async function allPages<Item>(
  first: string,
  get: (url: string) => Promise<{ data: unknown; link?: string | null }>,
): Promise<Item[]> {
  const items: Item[] = [];
  const urls = new Set([first]);
  for (const url of urls) {
    const { data, link } = await get(url);
    if (!Array.isArray(data))
      throw failure('The forge did not answer with a list.', { hint: 'Check the variables that name its address.' });
    items.push(...data);
    const next = /<([^>]+)>;\s*rel="next"/.exec(link ?? '')?.[1];
    if (next) urls.add(new URL(next, url).href);
  }
  return items;
}

export function refusedBy(site: Site, status: number, message: string): Error {
  const hints: Record<number, string> = {
    401: `Check the token in ${site.tokenName}.`,
    403: `Check that the token in ${site.tokenName} may read and write there.`,
    404: `Check the name, and that the token in ${site.tokenName} may see it.`,
  };
  return Object.assign(
    failure(`${new URL(site.url).host} answered ${status}: ${message.slice(0, 500)}`, { hint: hints[status] }),
    { status },
  );
}

export function statusOf(error: unknown): number | undefined {
  return (error as { status?: number }).status;
}
