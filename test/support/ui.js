import { until } from './sandbox.js';

/** Starts `projectsetup ui`, and gives its address and a way to call it. */
export async function startUi(box, args, options) {
  const running = box.run(['ui', ...args], options);
  await until(
    () => running.result.stdout.includes('Ctrl-C'),
    () => `the address in: ${running.result.stderr}`,
  );
  const url = /http\S+/.exec(running.result.stdout)[0];
  const post = (call, body) => fetch(`${url}api/${call}`, { method: 'POST', body: JSON.stringify(body) });
  return { url, running, post, ask: async (call, body) => (await post(call, body)).json() };
}
