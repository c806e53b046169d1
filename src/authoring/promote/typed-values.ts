import { getDotted } from '../../base/objects.js';
import { allQuestionsOf } from '../../config/model.js';
import type { Interview } from '../../interview/interview.js';
import { typeOf } from '../../interview/prepare-question.js';
import type { RecordedSetup } from '../../record/format.js';

/** A choice such as "api" is an ordinary word, and a short answer could be one. */
export function typedValuesOf({ config, scope: { answers } }: Interview, { setup }: RecordedSetup): [string, string][] {
  const questions = allQuestionsOf(config);
  const typed = questions.filter(
    (question) => ['input', 'number'].includes(typeOf(question)) && /^[a-z_$][\w$.]*$/i.test(question.name),
  );
  const all = [
    ...typed.map(({ name }) => [name, getDotted(answers, name)]),
    ['setup.user.name', setup?.user?.name],
    ['setup.user.email', setup?.user?.email],
    ['setup.folder', setup?.folder],
  ];
  return all.flatMap(([name, value]): [string, string][] => {
    const text = /^(string|number)$/.test(typeof value) ? String(value) : '';
    const inStrings = ["'", '"'].map((quote) => text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`));
    return text.length > 2 ? [...new Set([text, ...inStrings])].map((each) => [String(name), each]) : [];
  });
}
