export type Once = <Result>(what: unknown[], work: () => Promise<Result>) => Promise<Result>;

/** Gives a function that does each piece of work once, however many ask for it and whenever. */
export function remembering(): Once {
  const results = new Map<string, Promise<unknown>>();
  return <Result>(what: unknown[], work: () => Promise<Result>) => {
    const key = JSON.stringify(what);
    if (!results.has(key)) results.set(key, work());
    return results.get(key) as Promise<Result>;
  };
}
