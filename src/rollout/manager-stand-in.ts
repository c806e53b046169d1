// Started in place of npm or yarn by the scripts that check.ts writes. It starts the real one.

import { delimiter, resolve } from 'node:path';
import spawn from 'cross-spawn';
import { wholeScriptVariables } from '../base/script-guard.js';

const [folder = '', ...command] = process.argv.slice(2);
const path = process.env.PATH?.split(delimiter).filter((each) => resolve(each) !== resolve(folder));
Object.assign(process.env, { PATH: path?.join(delimiter) }, wholeScriptVariables(command, process.env));
const { status, error } = spawn.sync(command[0] as string, command.slice(1), { stdio: 'inherit' });
if (error) process.stderr.write(`${command[0]} is not installed, or not on the PATH.\n`);
process.exitCode = status ?? 127;
