import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Field, FormState } from '../protocol.js';
import { fits, LONG_LIST, SearchBox } from './search-box.js';

interface FieldProps {
  field: Field;
  /** What the person entered, which is ahead of the server's reply while they type. */
  entered: unknown;
  onChange(value: unknown): void;
}

export function Form({
  fields,
  state,
  onChange,
}: {
  fields: Field[];
  state: FormState;
  onChange(change: (state: FormState) => FormState): void;
}): JSX.Element {
  return (
    <form aria-label="Choices" onSubmit={(event) => event.preventDefault()}>
      {fields.map((field, index) => {
        const { part, name, depth, section } = field;
        const Control = { radios: Choices, checkboxes: Choices, switch: Switch }[field.control as string] ?? Text;
        return (
          <div key={`${part} ${name}`} class={`field depth-${Math.min(depth, 3)}`}>
            {section && section !== fields[index - 1]?.section && <p class="section">{section}</p>}
            <Control
              field={field}
              entered={Object.hasOwn(state[part], name) ? state[part][name] : undefined}
              onChange={(value) => onChange((latest) => ({ ...latest, [part]: { ...latest[part], [name]: value } }))}
            />
            {field.error && (
              <p class="refusal" role="alert">
                {field.error}
              </p>
            )}
          </div>
        );
      })}
    </form>
  );
}

function Text({ field, entered, onChange }: FieldProps): JSX.Element {
  const { control, name, label, options, error } = field;
  const common = {
    value: typeof entered === 'string' ? entered : (field.value as string),
    'aria-invalid': error !== undefined,
    onInput: (event: Event) => onChange((event.currentTarget as HTMLInputElement).value),
  };
  return (
    <>
      <label class="label" for={`answer-${name}`}>
        {label}
      </label>
      {control === 'textarea' ? (
        <textarea id={`answer-${name}`} rows={4} {...common} />
      ) : control === 'password' ? (
        <input id={`answer-${name}`} type="password" autocomplete="off" {...common} />
      ) : (
        <input
          id={`answer-${name}`}
          type="text"
          inputMode={control === 'number' ? 'decimal' : 'text'}
          list={`options-${name}`}
          autocomplete="off"
          spellcheck={false}
          {...common}
        />
      )}
      {control === 'suggest' && (
        <datalist id={`options-${name}`}>
          {options.map(({ value, label: text }) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </datalist>
      )}
    </>
  );
}

function Switch({ field, entered, onChange }: FieldProps): JSX.Element {
  const isOn = typeof entered === 'boolean' ? entered : field.value.length > 0;
  return (
    <label class="switch">
      <input type="checkbox" checked={isOn} onChange={() => onChange(!isOn)} />
      <span class="label">{field.label}</span>
    </label>
  );
}

function Choices({ field, entered, onChange }: FieldProps): JSX.Element {
  const { control, part, name, label, options } = field;
  const isMany = control === 'checkboxes';
  const offered = new Set<unknown>(options.filter(({ disabled }) => !disabled).map(({ value }) => value));
  const mine = entered === undefined ? undefined : [entered].flat();
  const isUsable = mine?.every((value) => offered.has(value)) && (isMany || mine.length === 1);
  const chosen = (isUsable ? mine : field.value) as string[];
  const [term, setTerm] = useState('');
  const isLong = options.length > LONG_LIST;
  const shown = options.filter((option) => !isLong || fits(`${option.label} ${option.description ?? ''}`, term));
  const amount = `${term ? `${shown.length} of ${options.length}` : `${options.length} choices`}${isMany ? `, ${chosen.length} ticked` : ''}`;
  const toggle = (value: string): void => {
    if (isMany) onChange(chosen.includes(value) ? chosen.filter((each) => each !== value) : [...chosen, value]);
    else onChange(part === 'routes' ? [value] : value);
  };
  return (
    <fieldset>
      <legend class="label">{label}</legend>
      {isLong && <SearchBox label={`Search: ${label}`} term={term} amount={amount} onChange={setTerm} />}
      <div class={isLong ? 'choices long' : 'choices'}>
        {shown.length === 0 && <p class="choice">Nothing matches.</p>}
        {shown.map(({ value, label: text, description, disabled }) => (
          <label key={value} class="choice">
            <input
              type={isMany ? 'checkbox' : 'radio'}
              name={`${part} ${name}`}
              checked={chosen.includes(value)}
              disabled={disabled}
              onChange={() => toggle(value)}
            />
            <span>{text}</span>
            {description && <small>{description}</small>}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
