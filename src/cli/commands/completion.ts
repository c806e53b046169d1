import type { CommandSpec, OptionSpec } from '../command-spec.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

const longName = ({ flags }: OptionSpec): string => /--[\w-]+/.exec(flags)?.[0] ?? '';
const wordsOf = ({ options, arguments: args }: CommandSpec): string =>
  [...args.flatMap(({ choices }) => choices ?? []), ...options.map(longName), '--help'].join(' ');
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** Only a line like this is worth starting projectsetup for. */
const WANTS_NAMES = '--s(elect|kip|et)[=[:space:]]|[[:space:]](add|remove)[[:space:]]';
const FISH_NAMES = quoted('(projectsetup completion fish (commandline -cp) 2>/dev/null)');
const fishValueOf = ({ flags }: OptionSpec): string =>
  /^--s(elect|kip|et) /.test(flags) ? ` -x -a ${FISH_NAMES}` : flags.includes('<') ? ' -r' : '';

/** Each shell replaces another part of the word, and bash leaves the quoting to us. */
function forShell(shell: string, offer: string, line: string): string {
  if (shell === 'fish') return offer.replace(/^--\w+=/, '');
  if (shell !== 'bash') return offer;
  const kept = /(?:^|\s)(\S*[=:])\S*$/.exec(line)?.[1] ?? '';
  return offer.slice(offer.startsWith(kept) ? kept.length : 0).replace(/[^\p{L}\p{N}_@+=:,./-]/gu, '\\$&');
}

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
  COMPREPLY=()
  local line=\${COMP_LINE:0:COMP_POINT} offer
  if [[ $line =~ ${WANTS_NAMES} ]]; then
    while IFS= read -r offer; do COMPREPLY+=("$offer"); done < <(projectsetup completion bash "$line" 2>/dev/null)
    if [[ \${COMPREPLY[0]} == *= ]]; then compopt -o nospace 2>/dev/null; fi
    if (( \${#COMPREPLY[@]} )); then return; fi
  fi
  COMPREPLY=($(compgen -W "$offers" -- "$word"))
  if [[ $word != -* && \${COMPREPLY[0]} == -* ]]; then COMPREPLY=(); fi
}
complete -o default -F _projectsetup projectsetup`,

  zsh: (commands) => `#compdef projectsetup
_projectsetup() {
  local offers
${caseOfWords(commands, '${words[2]}', 'CURRENT == 2')}
  local line="\${words[1,CURRENT-1]} $PREFIX"
  local -a names
  if [[ $line =~ '${WANTS_NAMES}' ]]; then names=(\${(f)"$(projectsetup completion zsh "$line" 2>/dev/null)"}); fi
  if [[ $names[1] == *= ]]; then compadd -S '' -- $names
  elif (( $#names )); then compadd -- $names
  elif [[ $PREFIX == -* ]]; then compadd -- \${=offers}; else compadd -- \${\${=offers}:#-*} || _files; fi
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
          ...(args[0]?.name.includes('route') ? [`-n ${when} -f -a ${FISH_NAMES}`] : []),
          ...args.flatMap(({ choices }) => (choices ? `-n ${when} -f -a ${quoted(choices.join(' '))}` : [])),
          ...options.map(
            (option) =>
              `-n ${when} -l ${longName(option).slice(2)}${fishValueOf(option)} -d ${quoted(option.description)}`,
          ),
        ];
      })
      .map((line) => `complete -c projectsetup ${line}`)
      .join('\n'),
};

export async function run(
  [shell = '', line]: string[],
  _flags: Flags,
  { output }: Session,
  commands: CommandSpec[],
): Promise<number> {
  // What a config prints while it loads must not end up among the offers.
  output.mode.quiet = true;
  const offers =
    line === undefined
      ? undefined
      : await (await import('../completions.js')).completionsOf(line, commands).catch(() => []);
  const text = offers?.map((offer) => forShell(shell, offer, line as string)).join('\n') ?? SCRIPTS[shell]?.(commands);
  if (text) output.content(text, () => undefined);
  return 0;
}
