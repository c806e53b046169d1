import { stripVTControlCharacters } from 'node:util';
import pty from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { onTestFinished } from 'vitest';
import { CLI, until } from './sandbox.js';

export const ENTER = '\r';
export const DOWN = '\u001b[B';
export const UP = '\u001b[A';
export const ESC = '\u001b';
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
  const display = new xterm.Terminal({ cols: child.cols, rows: child.rows, allowProposedApi: true });
  let raw = '';
  let seen = 0;
  let code;
  child.onData((data) => {
    raw += data;
    display.write(data);
  });
  child.onExit(({ exitCode }) => {
    code = exitCode;
  });
  onTestFinished(() => code === undefined && child.kill('SIGKILL'));
  const screen = () => stripVTControlCharacters(raw);

  /** The rows as a person sees them, with those that have scrolled away. */
  const rows = () => {
    const { active } = display.buffer;
    const all = Array.from({ length: active.length }, (_, row) =>
      active.getLine(row).translateToString(true).trimEnd(),
    );
    return all.slice(0, all.findLastIndex(Boolean) + 1);
  };

  return {
    rows,
    /** Waits until `text` stands on the screen, then presses the keys. */
    async seeing(text, ...keys) {
      await until(
        () => rows().join('\n').includes(text),
        () => `"${text}" on:\n${rows().join('\n')}`,
      );
      for (const key of keys) {
        await new Promise((done) => setTimeout(done, 20));
        child.write(key);
      }
    },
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
      await new Promise((done) => display.write('', done));
      return { code, raw, screen: screen(), shown: rows().join('\n') };
    },
  };
}
