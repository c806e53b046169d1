export interface Turn {
  /** Whether this repository may have a new request. */
  claim(): Promise<boolean>;
  /** It has got that. One that fails before leaves its turn to the next. */
  spend(): void;
  pass(): void;
  isHopeless(): boolean;
}

/** Hands out the new requests that `--limit` allows, to the repositories that come first. */
export class RequestLimit {
  private allDecided: Promise<unknown> = Promise.resolve();

  constructor(private left: number) {}

  /** To be called in the order of the repositories. Each turn must `pass` in the end, or the later ones wait for good. */
  nextTurn(): Turn {
    const earlier = this.allDecided;
    let pass = (): void => {};
    const decided = new Promise<void>((resolve) => {
      pass = resolve;
    });
    this.allDecided = earlier.then(() => decided);
    const claim = async (): Promise<boolean> => {
      if (Number.isFinite(this.left)) await earlier;
      return this.left > 0;
    };
    const spend = (): void => {
      this.left--;
      pass();
    };
    return { claim, spend, pass, isHopeless: () => this.left <= 0 };
  }
}
