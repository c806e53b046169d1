import { once } from 'node:events';
import { Project } from '../../apply/project.js';
import { ProjectView } from '../../apply/project-view.js';
import { messageOf, SetupError } from '../../base/errors.js';
import { ConfigPool } from '../../operations/config-pool.js';
import { type FollowedConfig, findFollowed } from '../../operations/followed.js';
import { openSource } from '../../source/open-source.js';
import { stateFrom } from '../../ui/form-asker.js';
import { FormRunner } from '../../ui/form-runner.js';
import { LiveConfig } from '../../ui/live-config.js';
import { openBrowser } from '../../ui/open-browser.js';
import type { FormState } from '../../ui/protocol.js';
import { serve } from '../../ui/server.js';
import type { Flags } from '../flags.js';
import { givenFromFlags } from '../given-from-flags.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';

export async function run(args: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const { source, target } = await sourceAndTarget(args, flags, session);
  const project = new Project(target);
  const { file, select, set } = await givenFromFlags(flags, source);
  const followed = (): FollowedConfig | undefined =>
    flags.record === false ? undefined : findFollowed(new ProjectView(project), source);
  const live = new LiveConfig(
    await openSource(followed()?.source ?? source, flags, reporter),
    project.root,
    flags.offline,
    reporter,
  );
  const initial = async (): Promise<FormState> => {
    const config = await live.get();
    const earlier = stateFrom(config, file ?? followed()?.setup ?? { answers: {} }, true);
    const flagged = stateFrom(config, { select, answers: set ?? {} }, false);
    return { routes: { ...earlier.routes, ...flagged.routes }, answers: { ...earlier.answers, ...flagged.answers } };
  };
  // An author can fix their folder while the page shows the error. A fetched config stays as it is.
  if ('url' in source) await initial();
  const initialOrEmpty = (): Promise<FormState> => initial().catch(() => ({ routes: {}, answers: set ?? {} }));

  const { install, record, offline } = flags;
  const server = await serve(
    new FormRunner(
      live,
      project.root,
      { install, record, offline, pool: new ConfigPool(reporter, offline) },
      reporter.signal,
    ),
    initialOrEmpty,
    flags.port ?? 0,
  );
  session.onStrayError = (error) => reporter.log('warn', `The config's code threw: ${messageOf(error)}`);
  output.show('Open ', ['cyan', server.url]);
  output.say(['dim', 'Press Ctrl-C to stop.']);
  output.json({ ok: true, url: server.url });
  if (flags.open !== false) openBrowser(server.launchUrl);
  await once(reporter.signal as AbortSignal, 'abort');
  if (await server.close())
    throw new SetupError('cancelled', 'Cancelled during Create. Setting up again finishes the project.');
  return 0;
}
