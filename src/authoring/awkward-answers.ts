import type { Asker, Fork, Prompt } from '../interview/asker.js';

/** Each question gets the first that its own checks let through. */
const AWKWARD = [
  `O'Neil & "Sons" <Ltd> #1: a\\b`,
  "O'Neil & Sons #1",
  "O'Neil",
  '@acme/shop-2',
  'My App 2',
  'my-app.v2',
];

/** Makes the same choices as `inner`, but types what people really do. */
export class AwkwardAsker implements Asker {
  readonly typed = new Map<string, string>();

  constructor(private readonly inner: Asker & { varies: boolean }) {}

  set varies(value: boolean) {
    this.inner.varies = value;
  }

  choose(fork: Fork): Promise<string[]> {
    return this.inner.choose(fork);
  }

  async ask(prompt: Prompt): Promise<unknown> {
    // A default such as 3000 or true shows that no words are meant.
    const isFree =
      ['input', 'editor', 'password'].includes(prompt.type) && !/^([\d.]+|true|false)$/.test(String(prompt.initial));
    for (const text of isFree ? AWKWARD : []) {
      // A password is masked wherever it stands, so it must be like no other answer.
      const answer = prompt.type === 'password' ? "pa55#w0rd'x" : text;
      if ((await prompt.check(answer)) !== undefined) continue;
      if (prompt.type !== 'password') this.typed.set(prompt.name, answer);
      return answer;
    }
    return this.inner.ask(prompt);
  }
}
