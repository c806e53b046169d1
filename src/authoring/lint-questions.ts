import { didYouMean, listSome } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import { QUESTION_TYPES, questionSchema } from '../config/schema.js';
import type { Question } from '../config/types.js';
import { matchOption } from '../interview/convert.js';
import { toEnabledOption, typeOf } from '../interview/prepare-question.js';

const FIELDS = Object.keys(questionSchema.shape);
const TEXT_TYPES = ['string', 'text'];

export function lintQuestions(config: LoadedConfig): string[] {
  const first = new Map<string, { type: string; place: string }>();
  const askers = [{ questions: config.questions, key: undefined, origin: config.origin }, ...config.tasks.values()];
  return askers.flatMap(({ questions, key, origin }) =>
    questions.flatMap((question) => {
      const here = { type: typeOf(question), place: key === undefined ? 'at the top' : `in task "${key}"` };
      const earlier = first.get(question.name) ?? here;
      first.set(question.name, earlier);
      const clash = `The answer "${question.name}" is ${earlier.type} ${earlier.place} and ${here.type} ${here.place}, but is asked only once.`;
      const mistakes = origin.legacy
        ? []
        : mistakesIn(question).map((mistake) => `Question "${question.name}" ${mistake}`);
      return earlier.type === here.type ? mistakes : [clash, ...mistakes];
    }),
  );
}

function mistakesIn(question: Question): string[] {
  const { type, choices, default: initial } = question;
  const mistakes = Object.keys(question).flatMap((field) => {
    const advice = FIELDS.includes(field) || field === 'mask' ? '' : didYouMean(field, FIELDS);
    return advice ? `has the unknown field "${field}".${advice}` : [];
  });
  if (type !== undefined && !QUESTION_TYPES.includes(type) && !TEXT_TYPES.includes(type)) {
    mistakes.push(`has the unknown type "${type}", so it asks for text. The types are ${listSome(QUESTION_TYPES)}.`);
  }
  if (
    Array.isArray(choices) &&
    typeOf(question) !== 'checkbox' &&
    typeof initial === 'string' &&
    !initial.includes('{{')
  ) {
    const options = choices.map(toEnabledOption);
    if (!matchOption(initial, options)) mistakes.push(`has the default "${initial}", which is not one of its choices.`);
  }
  return mistakes;
}
