import type { LoadedConfig } from '../config/model.js';
import { Interview, type InterviewOptions } from './interview.js';

/**
 * Conducts an interview in which a person may go back. Every attempt starts from nothing, the config's module state included,
 * so a way that was given up leaves no trace. `begin` sees each attempt before its first question.
 */
export function conductInterview(
  config: LoadedConfig,
  options: InterviewOptions,
  subject: string,
  begin?: (interview: Interview, isAgain: boolean) => void,
): Promise<Interview> {
  const { asker, facts } = options;
  const fixed = structuredClone(facts.fixed);
  const given = asker?.series ? { hiddenAnswers: new Map(), ...options.given } : options.given;
  const attempt = async (isAgain: boolean): Promise<Interview> => {
    if (isAgain) facts.returnTo(fixed);
    const interview = new Interview(isAgain ? await config.fresh() : config, { ...options, given });
    begin?.(interview, isAgain);
    return interview.conduct();
  };
  return asker?.series && !given.yes ? asker.series(attempt, subject) : attempt(false);
}
