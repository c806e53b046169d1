import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { usageError } from '../base/errors.js';
import { didYouMean } from '../base/wording.js';
import type { CommandSpec, OptionSpec } from './command-spec.js';
import type { Flags } from './flags.js';
import { overviewOf } from './overview.js';
import { isTerminal } from './streams.js';

export interface Invocation {
  spec: CommandSpec;
  args: string[];
  flags: Flags;
}

/** Gives undefined when the help or the version was asked for, and has gone to `writeOut`. */
export function parseArguments(
  argv: string[],
  commands: CommandSpec[],
  writeOut: (text: string) => void,
): Invocation | undefined {
  let invocation: Invocation | undefined;
  const program = new Command('projectsetup')
    .version(PACKAGE_VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's help")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: () => {}, writeOut });

  const define = (command: Command, spec: CommandSpec): void => {
    for (const { name, description, choices } of spec.arguments) {
      const argument = new Argument(name, description);
      command.addArgument(choices ? argument.choices(choices) : argument);
    }
    for (const option of spec.options) command.addOption(toOption(option));
    const examples = spec.examples?.map((example) => `  projectsetup ${example}`).join('\n');
    if (examples && command !== program) command.addHelpText('after', `\nExamples:\n${examples}`);
    command.action(() => {
      const flags = { ...command.opts() };
      // Options may also stand before the command's name.
      for (const option of command === program ? [] : program.options) {
        const name = option.attributeName();
        if (program.getOptionValueSource(name) !== 'cli') continue;
        if (!command.options.some(({ long }) => long === option.long))
          command.error(`error: "${spec.name}" does not take ${option.long}`);
        const early = program.getOptionValue(name);
        flags[name] = Array.isArray(early) ? [...early, ...(flags[name] ?? [])] : early;
      }
      invocation = { spec, args: command.args, flags };
    });
  };
  define(program, commands[0] as CommandSpec);
  program.helpInformation = () => overviewOf(commands, (isTerminal('stdout') && process.stdout.columns) || 80);
  const wantsHelp = argv.some((arg) => ['-h', '--help', 'help'].includes(arg));
  for (const spec of commands) {
    if (wantsHelp || argv.includes(spec.name)) define(program.command(spec.name).description(spec.summary), spec);
  }

  const [first, topic] = argv;
  const names = commands.map(({ name }) => name);
  if (first === 'help' && topic && !topic.startsWith('-') && !names.includes(topic)) {
    throw usageError(`There is no command "${topic}".${didYouMean(topic, names)}`, {
      hint: 'See "projectsetup --help".',
    });
  }
  try {
    program.parse(argv, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    const problem = error.message.replace(/^error: (.)/, (_, first: string) => first.toUpperCase()).replace('\n', ' ');
    const name = commands.find((spec) => spec.name === argv[0])?.name;
    const answerHint = /^Unknown option '--[^']*'$/.test(problem) ? 'To answer a question, use --set name=value. ' : '';
    throw usageError(problem, { hint: `${answerHint}See "projectsetup ${name ? `${name} ` : ''}--help".` });
  }
  return invocation;
}

function toOption({ flags, description, kind, conflicts }: OptionSpec): Option {
  const option = new Option(flags, description);
  if (conflicts) option.conflicts(conflicts);
  if (kind === 'repeatable') option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  if (kind && kind !== 'repeatable') {
    const [least, most] = kind === 'port' ? [0, 65_535] : [kind === 'limit' ? 0 : 1, 1_000_000];
    option.argParser((value) => {
      if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
      throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
    });
  }
  return option;
}
