import { oneTask, sandbox } from './sandbox.js';

export const prefixed = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));

/** A project in `app`, made from a git config whose one task copies these templates. */
export async function following(templates, { task = {}, rest = {}, flags = [], existing = {} } = {}) {
  const box = sandbox();
  box.config(oneTask({ template: 't', ...task }, rest), { 't/.keep': '', ...prefixed('t', templates) });
  box.commit();
  box.write('app', existing);
  await box.ok([box.url(), 'app', '--yes', ...flags]);
  return Object.assign(box, {
    /** Commits the next version of the config. */
    evolve(changed, nextTask, nextRest = rest) {
      if (nextTask) box.config(oneTask({ template: 't', ...nextTask }, nextRest));
      return box.commit('cfg', prefixed('t', changed), 'Next version');
    },
    async update(more = '') {
      const result = await box.json(`update app ${more}`.trim());
      return {
        ...result,
        statuses: Object.fromEntries((result.files ?? []).map(({ path, status }) => [path, status])),
      };
    },
  });
}
