import type { CommandSpec, OptionSpec } from '../command-spec.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

const longName = ({ flags }: OptionSpec): string => /--[\w-]+/.exec(flags)?.[0] ?? '';
const wordsOf = ({ options, arguments: args }: CommandSpec): string =>
  [...args.flatMap(({ choices }) => choices ?? []), ...options.map(longName), '--help'].join(' ');
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** The first command is also what runs without a command's name. */
function caseOfWords(commands: CommandSpec[], subject: string, isFirstWord: string): string {
  const names = commands.map(({ name }) => name).join(' ');
  return [
    `  case ${subject} in`,
    ...commands.map((command) => `    ${command.name}) offers='${wordsOf(command)}' ;;`),
    `    *) offers='${wordsOf(commands[0] as CommandSpec)} --version' ;;`,
    '  esac',
    `  if (( ${isFirstWord} )); then offers="${names} $offers"; fi`,
  ].join('\n');
}

const SCRIPTS: Record<string, (commands: CommandSpec[]) => string> = {
  bash: (commands) => `_projectsetup() {
  local offers word=\${COMP_WORDS[COMP_CWORD]}
${caseOfWords(commands, '${COMP_WORDS[1]}', 'COMP_CWORD == 1')}
  COMPREPLY=($(compgen -W "$offers" -- "$word"))
  if [[ $word != -* && \${COMPREPLY[0]} == -* ]]; then COMPREPLY=(); fi
}
complete -o default -F _projectsetup projectsetup`,

  zsh: (commands) => `#compdef projectsetup
_projectsetup() {
  local offers
${caseOfWords(commands, '${words[2]}', 'CURRENT == 2')}
  if [[ $PREFIX == -* ]]; then compadd -- \${=offers}; else compadd -- \${\${=offers}:#-*} || _files; fi
}
compdef _projectsetup projectsetup`,

  fish: (commands) =>
    commands
      .flatMap(({ name, summary, options, arguments: args }, index) => {
        const others = commands
          .slice(1)
          .map((command) => command.name)
          .join(' ');
        const when = quoted(
          index === 0 ? `not __fish_seen_subcommand_from ${others}` : `__fish_seen_subcommand_from ${name}`,
        );
        return [
          `-n __fish_use_subcommand -a ${name} -d ${quoted(summary)}`,
          ...args.flatMap(({ choices }) => (choices ? `-n ${when} -f -a ${quoted(choices.join(' '))}` : [])),
          ...options.map(
            (option) =>
              `-n ${when} -l ${longName(option).slice(2)}${option.flags.includes('<') ? ' -r' : ''} -d ${quoted(option.description)}`,
          ),
        ];
      })
      .map((line) => `complete -c projectsetup ${line}`)
      .join('\n'),
};

export async function run(
  [shell = '']: string[],
  _flags: Flags,
  { output }: Session,
  commands: CommandSpec[],
): Promise<number> {
  output.show(SCRIPTS[shell]?.(commands) ?? '');
  return 0;
}
