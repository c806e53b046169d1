import type { JSX } from 'preact';
import type { ChosenSide, FormState, ShownConflict } from '../protocol.js';
import { Code } from './code.js';

interface SidesProps {
  conflict: ShownConflict;
  state: FormState;
  onChange(change: (state: FormState) => FormState): void;
}

const SIDES = [
  ['ours', 'Keep mine'],
  ['theirs', "Take the config's"],
  [null, 'Decide later'],
] as const;

/** One for each hunk, or one for a file that cannot be merged. */
export function sidesIn({ id, hunks }: ShownConflict, state: FormState): ChosenSide[] {
  return Array.from({ length: hunks.length || 1 }, (_, index) => state.sides?.[id]?.[index] ?? null);
}

/** The conflicts of one file, each with the choice of a side. */
export function Sides({ conflict, state, onChange }: SidesProps): JSX.Element {
  const { id, path, hunks } = conflict;
  const choose = (index: number, side: ChosenSide): void =>
    onChange((latest) => ({
      ...latest,
      sides: { ...latest.sides, [id]: sidesIn(conflict, latest).with(index, side) },
    }));
  return (
    <div class="sides">
      {sidesIn(conflict, state).map((chosen, index) => {
        const hunk = hunks[index];
        return (
          <fieldset key={index}>
            <legend class="label">
              {hunk ? `Conflict ${index + 1} of ${hunks.length}` : 'This file cannot be merged'}
            </legend>
            {hunk && hunk.ours === undefined && (
              <p class="intro">At line {hunk.line}. The file holds a secret, so it is not shown.</p>
            )}
            <div class="choices">
              {SIDES.map(([side, label]) => {
                const text = side && hunk?.[side];
                return (
                  <div key={label} class="side">
                    <label class="choice">
                      <input
                        type="radio"
                        name={`${id} ${index}`}
                        checked={side === chosen}
                        onChange={() => choose(index, side)}
                      />
                      <span>{label}</span>
                      {text === '' && <small>These lines go.</small>}
                      {!side && (
                        <small>
                          {hunk ? 'Both stay, between markers' : "The config's version is put beside it"}, for
                          "projectsetup resolve".
                        </small>
                      )}
                    </label>
                    {text && (
                      <Code
                        text={text}
                        path={path}
                        label={`${label}, conflict ${index + 1}`}
                        firstLine={lineOf(hunks, index, side)}
                      />
                    )}
                  </div>
                );
              })}
            </div>
          </fieldset>
        );
      })}
    </div>
  );
}

/** Where a hunk would start in a file that has only that side, and no markers. */
function lineOf(hunks: ShownConflict['hunks'], index: number, side: ChosenSide): number {
  const other = side === 'ours' ? 'theirs' : 'ours';
  const MARKERS = 3;
  const extra = hunks
    .slice(0, index)
    .reduce((sum, hunk) => sum + MARKERS + (hunk[other]?.match(/\n/g)?.length ?? 0), 0);
  return (hunks[index]?.line ?? 1) - extra;
}
