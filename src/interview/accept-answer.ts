import { messageOf } from '../base/errors.js';
import type { Answers } from '../config/hook-types.js';
import type { Question } from '../config/types.js';
import { callQuestionFunction } from './call-question.js';
import { convert, Refusal } from './convert.js';
import type { Prepared } from './prepare-question.js';

export interface Accepted {
  /** Converted but not filtered: what gets saved. */
  given: unknown;
  /** What templates and hooks get. */
  value: unknown;
}

/** The one path that every answer takes: conversion, `filter`, `validate`. Throws a Refusal. */
export async function acceptAnswer(
  raw: unknown,
  question: Question,
  prepared: Prepared,
  answers: Answers,
): Promise<Accepted> {
  const given = await convert(raw, prepared);
  checkBounds(given, question);
  let value: unknown = Array.isArray(given) ? [...given] : given;
  let verdict: unknown = true;
  try {
    if (question.filter) value = await callQuestionFunction(question.filter, value, answers);
    if (question.validate) verdict = await callQuestionFunction(question.validate, value, answers);
  } catch (error) {
    // Old validators pass their verdict as the callback's first argument.
    verdict = error === true || messageOf(error);
  }
  if (typeof verdict === 'string' || !verdict) throw new Refusal(String(verdict || 'This answer is not valid.'));
  return { given, value };
}

function checkBounds(value: unknown, { required, pattern, patternError, min, max, step }: Question): void {
  const isEmpty = value === undefined || value === '' || (Array.isArray(value) && value.length === 0);
  if (required && isEmpty) throw new Refusal('An answer is required.');
  if (pattern && typeof value === 'string' && value.search(pattern) === -1) {
    throw new Refusal(patternError ?? `It must match ${pattern}.`);
  }
  if (typeof value !== 'number') return;
  if (min !== undefined && value < min) throw new Refusal(`It must be at least ${min}.`);
  if (max !== undefined && value > max) throw new Refusal(`It must be at most ${max}.`);
  const steps = typeof step === 'number' ? (value - (min ?? 0)) / step : 0;
  if (Math.abs(steps - Math.round(steps)) > 1e-9) throw new Refusal(`It must go in steps of ${step}.`);
}
