import { usageError } from '../base/errors.js';

const USE_HOOKS = 'Put that work in a beforeAll, run or afterAll hook.';
const USE_QUESTIONS = 'Ask a question instead; users can answer it with --set.';

/** What to use instead of each part of Yeoman that we lack. */
const ADVICE: Record<string, string> = {
  composeWith: 'Make it a task of this config, or bring in another config with "extends".',
  registerTransformStream: 'Change the staged files with files.modify(glob, handler).',
  queueMethod: USE_HOOKS,
  queueTask: USE_HOOKS,
  queueTaskGroup: USE_HOOKS,
  queueOwnTask: USE_HOOKS,
  queueOwnTasks: USE_HOOKS,
  registerPriorities: USE_HOOKS,
  cancelCancellableTasks: 'Throw an error to stop the run.',
  startOver: USE_HOOKS,
  run: USE_HOOKS,
  option: USE_QUESTIONS,
  argument: USE_QUESTIONS,
  registerConfigPrompts: 'List them in the task\'s "questions".',
  checkEnvironmentVersion: 'Set "engines.projectsetup" in a setup.config.js.',
  help: 'Describe the config in its "intro".',
  usage: 'Describe the config in its "intro".',
  desc: 'Describe the config in its "intro".',
};

export function unsupported(name: string, advice: string): () => never {
  return () => {
    throw usageError(`generator.${name} is part of Yeoman that projectsetup does not have.`, { hint: advice });
  };
}

export function addUnsupported(generator: object): void {
  for (const [name, advice] of Object.entries(ADVICE)) Object.assign(generator, { [name]: unsupported(name, advice) });
  Object.defineProperty(generator, '_', {
    get: unsupported('_', "Add lodash to the config's dependencies and require it."),
  });
}
