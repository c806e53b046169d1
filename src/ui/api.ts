import type { ServerResponse } from 'node:http';
import { basename } from 'node:path';
import * as z from 'zod/mini';
import { describeError, toSetupError } from '../base/errors.js';
import { count } from '../base/wording.js';
import { decodeData } from '../formats/data-file.js';
import { formatAnswers, parseAnswers } from '../interview/answers-file.js';
import { entriesIn } from '../operations/find-projects.js';
import { checkRecord } from '../record/format.js';
import { Reporter } from '../secrets/reporter.js';
import { describeSource } from '../source/source.js';
import { changesDisk } from '../tree/changes.js';
import { diffOf } from '../tree/diff.js';
import { sizeOf, textOf } from '../tree/item.js';
import { stateFrom } from './form-asker.js';
import type { FormRunner } from './form-runner.js';
import { Rejection, send, sendJson } from './http.js';
import type { CreateEvent, FileReply, FormState, PreviewReply, StartReply } from './protocol.js';
import { writeZip, zipItems } from './zip.js';

type Handler = (body: unknown, response: ServerResponse) => Promise<void> | void;

const MOST_SHOWN_CHARACTERS = 500_000;
const stateSchema = z.object({
  routes: z.record(z.string(), z.array(z.string())),
  answers: z.record(z.string(), z.unknown()),
  sides: z.optional(z.record(z.string(), z.array(z.nullable(z.enum(['ours', 'theirs']))))),
});

function taking<Schema extends z.ZodMiniType>(
  schema: Schema,
  handle: (body: z.infer<Schema>, response: ServerResponse) => Promise<void> | void,
): Handler {
  return (body, response) => {
    const result = schema.safeParse(body);
    if (!result.success) throw new Rejection(400, 'The request has the wrong shape.');
    return handle(result.data, response);
  };
}

/** The calls that the page can make. `filesPrefix` is where previews' files are served. */
export function apiOf(
  runner: FormRunner,
  initial: () => Promise<FormState>,
  filesPrefix: string,
): Record<string, Handler> {
  const { live, target } = runner;
  return {
    async start(_, response) {
      const reply: StartReply = {
        source: describeSource(live.folder.source),
        target,
        folder: basename(target),
        holdsFiles: entriesIn(target).length > 0,
        state: await initial(),
      };
      sendJson(response, reply);
    },

    preview: taking(stateSchema, async (state, response) => {
      const planned = await runner.preview(state);
      const reply: PreviewReply = { ...planned, filesUrl: `${filesPrefix}/${planned.id}/` };
      sendJson(response, reply);
    }),

    /** Answers once the config is newer than the version that the page has. */
    changes: taking(z.object({ version: z.number() }), ({ version }, response) => {
      const { signal } = live.outdated;
      const answer = (): void => sendJson(response, { version: live.version });
      if (version !== live.version) return answer();
      signal.addEventListener('abort', answer);
      return void response.on('close', () => signal.removeEventListener('abort', answer));
    }),

    file: taking(z.object({ id: z.number(), path: z.string() }), ({ id, path }, response) => {
      const change = runner.shownFile(id, path);
      if (!change) throw new Rejection(404, 'That file is not part of the preview.');
      const { before, after } = change;
      const text = textOf(after)?.text;
      const reply: FileReply = {
        diff: before && changesDisk(change) ? diffOf(change).slice(0, MOST_SHOWN_CHARACTERS) : undefined,
      };
      if (text !== undefined && text.length <= MOST_SHOWN_CHARACTERS) reply.text = text;
      else if (after?.kind === 'file')
        reply.note = `A ${text === undefined ? 'binary' : 'long'} file of ${count(sizeOf(after), 'byte')}.`;
      else
        reply.note = after
          ? after.kind === 'link'
            ? `A link to ${after.target}.`
            : 'An empty folder.'
          : 'This file will be removed.';
      sendJson(response, reply);
    }),

    create: taking(
      z.object({ state: stateSchema, id: z.optional(z.number()), overwrite: z.record(z.string(), z.boolean()) }),
      async (request, response) => {
        response.writeHead(200, { 'content-type': 'application/x-ndjson' });
        const emit = (event: CreateEvent): void => void response.write(`${JSON.stringify(event)}\n`);
        try {
          emit({ type: 'done', outcome: await runner.create(request, emit) });
        } catch (error) {
          emit({ type: 'failed', error: describeError(toSetupError(error)), outcome: toSetupError(error).outcome });
        }
        response.end();
      },
    ),

    zip: taking(stateSchema, async (state, response) => {
      const reporter = new Reporter();
      const entries = zipItems((await runner.planAlone(state, reporter)).plan, runner, reporter);
      await writeZip(entries, response.writeHead(200, { 'content-type': 'application/zip' }));
    }),

    save: taking(stateSchema, async (state, response) => {
      const { answerSet } = await runner.planAlone(state, new Reporter());
      send(response, 'application/json', await formatAnswers(answerSet, 'answers.json'));
    }),

    load: taking(z.object({ name: z.string(), bytes: z.array(z.number()) }), async ({ name, bytes }, response) => {
      const answerSet = parseAnswers(
        decodeData(Buffer.from(bytes), name),
        name,
        (data) => checkRecord(data, name).setups[0] ?? { answers: {} },
      );
      sendJson(response, stateFrom(await live.get(), answerSet, true));
    }),
  };
}
