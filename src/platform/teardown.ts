/** Undoes what was started, last first, and all of it even if a step fails. */
export class Teardown {
  readonly #steps: (() => Promise<void> | void)[] = [];
  #done: Promise<void> | undefined;

  add(step: () => Promise<void> | void): void {
    this.#steps.push(step);
  }

  run(): Promise<void> {
    return (this.#done ??= this.#unwind());
  }

  async #unwind(): Promise<void> {
    const step = this.#steps.pop();
    if (!step) return;
    try {
      await step();
    } finally {
      await this.#unwind();
    }
  }
}
