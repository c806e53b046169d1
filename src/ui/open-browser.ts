import { spawn } from 'node:child_process';
import { launchOf } from '../base/windows-commands.js';

/** Tries to. The address is printed anyway, so a failure needs no word. */
export function openBrowser(url: string): void {
  const openers: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };
  const [opener = '', ...first] = process.env.BROWSER
    ? [process.env.BROWSER]
    : (openers[process.platform] ?? ['xdg-open']);
  const { file, args, ...options } = launchOf(opener, [...first, url], process.cwd(), process.env);
  spawn(file, args, { ...options, stdio: 'ignore', detached: true, windowsHide: options.windowsVerbatimArguments })
    .on('error', () => {})
    .unref();
}
