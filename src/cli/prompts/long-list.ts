import { styleText } from 'node:util';
import {
  createPrompt,
  isDownKey,
  isEnterKey,
  isSpaceKey,
  isUpKey,
  makeTheme,
  useKeypress,
  usePagination,
  usePrefix,
  useRef,
  useState,
} from '@inquirer/core';

export interface Entry {
  /** Its place among all entries. */
  value: number;
  name: string;
  description?: string;
  disabled?: boolean | string;
  checked?: boolean;
  separator?: string;
  /** What picks it in a list that goes by letters or numbers. */
  key?: string;
}

export interface LongList {
  message: string;
  entries: Entry[];
  isMany: boolean;
  default?: number;
  pageSize: number;
  loop?: boolean;
  theme: object;
  validate?(picked: { value: number }[]): Promise<string | true> | true;
}

const textOf = (text = ''): string => text.toLowerCase().replace(/\s+/g, ' ');

function matching(entries: Entry[], term: string): Entry[] {
  const words = textOf(term).split(' ').filter(Boolean);
  const fits = ({ name, description, separator }: Entry): boolean =>
    separator === undefined && words.every((word) => textOf(`${name} ${description ?? ''}`).includes(word));
  return words.length === 0 ? entries : entries.filter(fits);
}

/** Where the cursor goes once the list is filtered. */
function bestOf(entries: Entry[], term: string): Entry | undefined {
  const [wanted, open] = [textOf(term).trim(), entries.filter((entry) => entry.separator === undefined)];
  const tests = [
    (name: string) => name === wanted,
    (name: string) => name.startsWith(wanted),
    (name: string) => name.includes(wanted),
    () => true,
  ];
  return (
    tests.map((test) => open.find(({ name, disabled }) => !disabled && test(textOf(name)))).find(Boolean) ?? open[0]
  );
}

/** A list that is longer than the screen. The arrows, Space and Enter work as in a short one, and letters filter it. */
export const longList: ReturnType<typeof createPrompt<number[], LongList>> = createPrompt<number[], LongList>(
  (config, done) => {
    const { entries, isMany, pageSize, loop = true } = config;
    const theme = makeTheme(config.theme);
    const all = entries.filter(({ separator }) => separator === undefined);
    const [term, setTerm] = useState('');
    const [active, setActive] = useState(all.find(({ value }) => value === config.default) ?? all[0]);
    const [ticked, setTicked] = useState(new Set(all.filter(({ checked }) => checked)));
    const [hasActed, setHasActed] = useState(true);
    /** What was ticked before the last key, if that was Space. */
    const beforeSpace = useRef<Set<Entry>>();
    const [isBusy, setBusy] = useState(false);
    const [error, setError] = useState<string>();
    const shown = matching(entries, term);
    const reachable = shown.filter(({ separator }) => separator === undefined);

    const tick = (wanted: Entry[]): void => {
      const open = wanted.filter(({ disabled }) => !disabled);
      const turnsOn = open.some((entry) => !ticked.has(entry));
      setTicked(new Set(turnsOn ? [...ticked, ...open] : [...ticked].filter((entry) => !open.includes(entry))));
      setHasActed(true);
      if (open.length === 0) setError('That cannot be chosen.');
    };
    const submit = async (): Promise<void> => {
      if (!isMany && active && !active.disabled) return done([active.value]);
      if (!isMany) return setError(active ? 'That cannot be chosen.' : 'Nothing matches. Backspace widens the search.');
      setHasActed(true);
      // Whoever has just searched for something expects to get it.
      if (!hasActed && active && !reachable.some((entry) => ticked.has(entry)))
        return setError('Space ticks it. Press Enter again to go on without it.');
      const picked = all.filter((entry) => ticked.has(entry));
      setBusy(true);
      const verdict = (await config.validate?.(picked)) ?? true;
      setBusy(false);
      if (verdict === true) done(picked.map(({ value }) => value));
      else setError(verdict);
    };

    useKeypress((key, line) => {
      const offset = isUpKey(key) ? -1 : isDownKey(key) ? 1 : 0;
      const ticksAll = isMany && key.ctrl && key.name === 'a';
      const ticksOne = isMany && isSpaceKey(key);
      if (isBusy || isEnterKey(key) || offset !== 0 || ticksAll || ticksOne) {
        // These keys have changed readline's text too.
        line.clearLine(0);
        line.write(term);
      } else if (line.line !== term) {
        // That Space was a part of a name such as "Redis sentinel".
        const phrase = `${term} ${line.line.slice(term.length)}`;
        const goesOn = term !== '' && line.line.length > term.length;
        if (beforeSpace.current && goesOn && all.some(({ name }) => textOf(name).includes(textOf(phrase)))) {
          setTicked(beforeSpace.current);
          line.clearLine(0);
          line.write(phrase);
        }
        setTerm(line.line);
        setActive(bestOf(matching(entries, line.line), line.line));
        setHasActed(line.line === '');
      }
      if (isBusy) return;
      beforeSpace.current = ticksOne ? ticked : undefined;
      setError(undefined);
      if (isEnterKey(key)) void submit();
      if (ticksAll || ticksOne) tick(ticksAll ? reachable : reachable.filter((entry) => entry === active));
      const next = reachable.indexOf(active as Entry) + offset;
      if (offset !== 0) setActive(reachable[loop ? (next + reachable.length) % reachable.length : next] ?? active);
    });

    // inquirer renders every item that it is given, on every key.
    const cursor = Math.max(0, shown.indexOf(active as Entry));
    const firstNear = Math.max(0, cursor - pageSize);
    const page = usePagination({
      items: shown.slice(firstNear, cursor + pageSize + 1),
      active: cursor - firstNear,
      pageSize,
      loop: false,
      renderItem({ item, isActive }) {
        if (item.separator !== undefined) return ` ${item.separator}`;
        const mark = ticked.has(item) ? '◉' : item.disabled ? '-' : '◯';
        const text = `${isActive ? '❯' : ' '}${isMany ? mark : ''} ${item.name}`;
        return item.disabled ? styleText('dim', text) : isActive ? theme.style.highlight(text) : text;
      },
    });
    const amount = term.trim() === '' ? `${all.length} choices` : `${reachable.length} of ${all.length} match`;
    const keys: [string, string][] = isMany
      ? [
          ['space', 'select'],
          ['ctrl+a', 'all'],
          ['⏎', 'submit'],
        ]
      : [['⏎', 'select']];
    const below = [
      page,
      theme.style.help(`  ${amount}${isMany ? `, ${ticked.size} ticked` : ''}`),
      active?.description && styleText('cyan', active.description),
      error && theme.style.error(error),
      theme.style.keysHelpTip([['type', 'to filter'], ['↑↓', 'navigate'], ...keys]),
    ];
    const prefix = usePrefix({ status: 'idle', theme });
    return [`${prefix} ${theme.style.message(config.message, 'idle')} ${term}`, below.filter(Boolean).join('\n')];
  },
);
