import { stripVTControlCharacters } from 'node:util';
import pty from '@lydell/node-pty';
import { onTestFinished } from 'vitest';
import { CLI, until } from './sandbox.js';

export const ENTER = '\r';
export const DOWN = '\u001b[B';
export const SPACE = ' ';
export const CTRL_C = '\u0003';
export const CTRL_U = '\u0015';

/** Runs the CLI, or another `command`, in a real pseudo-terminal. */
export function inTerminal(box, args, { cwd = '.', env, command = [process.execPath, CLI], ...options } = {}) {
  const [file, ...first] = command;
  const child = pty.spawn(file, [...first, ...(typeof args === 'string' ? args.split(' ').filter(Boolean) : args)], {
    cols: 120,
    rows: 40,
    cwd: box.path(cwd),
    env: { ...box.env, TERM: 'xterm', ...env },
    ...options,
  });
  let raw = '';
  let seen = 0;
  let code;
  child.onData((data) => {
    raw += data;
  });
  child.onExit(({ exitCode }) => {
    code = exitCode;
  });
  onTestFinished(() => code === undefined && child.kill('SIGKILL'));
  const screen = () => stripVTControlCharacters(raw);

  return {
    /** Waits for `text` to appear, then presses the keys. */
    async answer(text, ...keys) {
      await until(
        () => screen().includes(text, seen) || code !== undefined,
        () => `"${text}" in:\n${screen()}`,
      );
      if (!screen().includes(text, seen)) throw new Error(`It ended without "${text}":\n${screen()}`);
      for (const key of keys) {
        await new Promise((done) => setTimeout(done, 40));
        seen = screen().length;
        child.write(key);
      }
    },
    async end() {
      await until(
        () => code !== undefined,
        () => `the end of:\n${screen()}`,
      );
      return { code, raw, screen: screen() };
    },
  };
}
