/**
 * Calls a question's function, which may give its result at once, as a promise, or through inquirer 7's
 * `const done = this.async()`.
 */
export function callQuestionFunction<Result>(
  action: (...args: never[]) => unknown,
  ...args: unknown[]
): Promise<Result> {
  return new Promise((resolve, reject) => {
    let callsBack = false;
    const context = {
      async() {
        callsBack = true;
        return (error: unknown, result: Result) => (error ? reject(error) : resolve(result));
      },
    };
    const result = Reflect.apply(action, context, args);
    if (!callsBack) resolve(result);
    else Promise.resolve(result).catch(reject);
  });
}
