import type { ErrorData } from '../../base/error-data.js';
import type { CreateEvent, CreateRequest } from '../protocol.js';

export type Problem = Pick<ErrorData, 'message'> & Partial<ErrorData>;

/** Rejects with a Problem. The address is relative, so it carries the token. */
async function post(call: string, body: unknown = {}): Promise<Response> {
  const response = await fetch(`api/${call}`, { method: 'POST', body: JSON.stringify(body) }).catch(() => {
    throw { message: 'The server has stopped.', hint: 'Run "projectsetup ui" again, and open its new address.' };
  });
  if (!response.ok) throw (await response.json()).error;
  return response;
}

export async function ask<Reply>(call: string, body?: unknown): Promise<Reply> {
  return (await post(call, body)).json();
}

export async function download(call: string, body: unknown, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await post(call, body)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function create(request: CreateRequest, onEvent: (event: CreateEvent) => void): Promise<void> {
  const reader = (await post('create', request)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
    const lines = (rest + read.value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) onEvent(JSON.parse(line));
  }
}
