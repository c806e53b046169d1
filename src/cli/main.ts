import { hideCallersVariables } from '../base/environment.js';
import { credentialsIn } from '../source/source.js';
import { COMMANDS } from './command-table.js';
import { type Invocation, parseArguments } from './parse-arguments.js';
import { Session } from './session.js';

export function main(argv: string[]): void {
  hideCallersVariables();
  let invocation: Invocation | undefined;
  let mistake: unknown;
  let help = '';
  try {
    invocation = parseArguments(argv, COMMANDS, (text) => {
      help += text;
    });
  } catch (error) {
    mistake = error;
  }
  const session = new Session(invocation?.flags ?? { json: !help && argv.includes('--json') });
  for (const credential of argv.flatMap((arg) => credentialsIn(arg.replace(/^--\w+=/, ''))))
    session.reporter.secrets.add(credential);
  void session.run(async () => {
    if (help) return void session.output.show(help.replace(/\n$/, ''));
    if (!invocation) throw mistake;
    const { spec, args, flags } = invocation;
    return (await spec.load()).run(args, flags, session, COMMANDS);
  });
}
