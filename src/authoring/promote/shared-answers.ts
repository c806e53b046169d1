import { forkOf, type LoadedConfig, type LoadedFork, type LoadedTask, lineageOf, taskOf } from '../../config/model.js';

/** The names of the questions that every project with this task is asked, whatever its other choices. */
export function alwaysAskedWith(key: string, config: LoadedConfig): Set<string> {
  const nodes = [...config.nodes.values()].filter(({ task }) => task.key === key);
  const isRequired = [...config.tasks.values()].some(({ requires }) => requires.includes(key));
  // Each way by which a project can come to have it, as the tasks that it then has too.
  const ways = [...nodes.map((node) => lineageOf(node)), ...(isRequired || nodes.length === 0 ? [[]] : [])].map(
    (lineage) => {
      const tasks = new Set([
        taskOf(config, key),
        ...includedIn(config.routes),
        ...lineage.flatMap((node) => [node.task, ...includedIn(node.routes), ...includedIn(forkOf(config, node))]),
      ]);
      for (const task of tasks) for (const required of task.requires) tasks.add(taskOf(config, required));
      const questions = [config, ...tasks].flatMap((each) => each.questions);
      return new Set(questions.flatMap(({ name, when = true }) => (when === true ? name : [])));
    },
  );
  return new Set([...(ways[0] ?? [])].filter((name) => ways.every((way) => way.has(name))));
}

function includedIn(fork: LoadedFork | undefined): LoadedTask[] {
  return fork?.kind === 'allOf'
    ? fork.nodes.flatMap(({ task, when, routes }) => (when === undefined ? [task, ...includedIn(routes)] : []))
    : [];
}
