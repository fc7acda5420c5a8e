// Undo and redo, for typing, fixes and opening alike.

/** Typing that follows sooner than this is undone together. */
const BURST_MS = 700;

/** The steps that are kept may hold about this many bytes. */
const BUDGET = 200 << 20;

export class History<State> {
  current: State;
  #past: { state: State; size: number }[] = [];
  #future: { state: State; size: number }[] = [];
  #lastTyped = -Infinity;

  constructor(first: State) {
    this.current = first;
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  /** Takes a step that can be undone. `size` is how many bytes it adds. */
  push(next: State, size: number, isTyped: boolean): void {
    const now = performance.now();
    if (!isTyped || now - this.#lastTyped > BURST_MS) {
      this.#past.push({ state: this.current, size });
      let total = this.#past.reduce((sum, step) => sum + step.size, 0);
      while (total > BUDGET && this.#past.length > 1) total -= this.#past.shift()?.size ?? 0;
    }
    this.#lastTyped = isTyped ? now : -Infinity;
    this.#future = [];
    this.current = next;
  }

  /** Changes the current state without a step. */
  replace(next: State): void {
    this.#lastTyped = -Infinity;
    this.current = next;
  }

  move(direction: "undo" | "redo"): void {
    const isUndo = direction === "undo";
    const step = (isUndo ? this.#past : this.#future).pop();
    if (!step) return;
    (isUndo ? this.#future : this.#past).push({ ...step, state: this.current });
    this.replace(step.state);
  }
}
