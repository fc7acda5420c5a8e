// Undo and redo, for typing and fixes alike.

/** The steps that are kept may hold about this many bytes. */
const BUDGET = 200 << 20;

export type Direction = "undo" | "redo";

export class History<State> {
  current: State;
  readonly #steps: Record<Direction, { state: State; size: number }[]> = { undo: [], redo: [] };

  constructor(first: State) {
    this.current = first;
  }

  /** The state that a move would lead to. */
  peek(direction: Direction): State | undefined {
    return this.#steps[direction].at(-1)?.state;
  }

  /** Takes a step that can be undone. `size` is how many bytes it adds. */
  push(next: State, size: number): void {
    const past = this.#steps.undo;
    past.push({ state: this.current, size });
    let total = past.reduce((sum, step) => sum + step.size, 0);
    while (total > BUDGET && past.length > 1) total -= past.shift()?.size ?? 0;
    this.extend(next);
  }

  /** Makes the last step longer. */
  extend(next: State): void {
    this.#steps.redo = [];
    this.current = next;
  }

  move(direction: Direction): void {
    const step = this.#steps[direction].pop();
    if (!step) return;
    this.#steps[direction === "undo" ? "redo" : "undo"].push({ ...step, state: this.current });
    this.current = step.state;
  }
}
