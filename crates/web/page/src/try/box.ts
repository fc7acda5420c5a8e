// The box in which snippets are tried. Each key goes to the model of Espanso in the worker.

import type { Checker } from "../checker.ts";
import { button, byId, type Child, element, fill, prose } from "../dom.ts";
import { reasonOf } from "../notice.ts";
import type { Outcome, Place, Remark, Sample, Typed } from "../protocol.ts";
import { type Edit, KeyField } from "./field.ts";
import { Questions } from "./questions.ts";

/** The rest have their mark in the editor. */
const MOST_BUTTONS = 8;

export interface TryListener {
  /** The shown file, once the worker has it as it is shown. */
  loadedFile(): string | undefined;
  onSamples(samples: Sample[]): void;
  link(place: Place): Child;
}

const pane = byId("try", HTMLElement);
const area = byId("try-keys", HTMLTextAreaElement);
const report = byId("try-report", HTMLElement);

export class TryBox {
  readonly #checker: Checker;
  readonly #listener: TryListener;
  readonly #questions = new Questions(() => this.#ask());
  readonly #field = new KeyField(area, (edit) => {
    if (edit !== "continued") this.#forget();
    this.#edit = edit;
    this.#ask();
  });
  #picks: number[] = [];
  /** The edit that the next answer is to, if it is to one. */
  #edit: Edit | undefined;
  /** What is out of date. */
  #needs = { samples: false, outcome: false };
  #isBusy = false;
  /** Whether the next answer should be brought into sight, as it is after a click on a match. */
  #shouldScroll = false;

  constructor(checker: Checker, listener: TryListener) {
    this.#checker = checker;
    this.#listener = listener;
    byId("try-clear", HTMLButtonElement).onclick = () => {
      this.#start("");
      area.focus();
    };
    // As in Espanso's own windows, Escape leaves a list or a form, and Enter sends a form.
    pane.onkeydown = (event) => {
      if (
        event.key !== "Escape" &&
        !(event.key === "Enter" && event.target instanceof HTMLInputElement)
      )
        return;
      event.preventDefault();
      area.focus();
    };
  }

  /** Empties the box, and hides it until a file of Espanso's has been checked. */
  reset(): void {
    pane.hidden = true;
    this.#start("");
  }

  /** Types the same keys again, since the files may have changed. */
  reload(): void {
    // A chooser may have other lines now.
    [this.#picks, this.#needs.samples] = [[], true];
    this.#ask();
  }

  trySample({ keys }: Sample): void {
    this.#start(keys);
    this.#shouldScroll = true;
  }

  #forget(): void {
    [this.#picks, this.#edit] = [[], undefined];
    this.#questions.reset();
  }

  #start(keys: string): void {
    this.#forget();
    this.#field.set(keys);
    fill(report);
    this.#ask();
  }

  #ask(): void {
    this.#needs.outcome = true;
    pane.ariaBusy = "true";
    if (!this.#isBusy) void this.#askUntilCurrent();
  }

  /** Keys that come while the worker is busy are sent together afterwards. */
  async #askUntilCurrent(): Promise<void> {
    this.#isBusy = true;
    let path: string | undefined;
    // While a check runs there is no file, and its end brings a reload.
    while (this.#needs.outcome && (path = this.#listener.loadedFile()) !== undefined) {
      const needsSamples = this.#needs.samples;
      this.#needs = { samples: false, outcome: false };
      try {
        if (needsSamples) await this.#loadSamples(path);
        if (this.#isCurrent(path)) await this.#loadOutcome(path);
      } catch (thrown) {
        fill(
          report,
          element("p", "warning", ...prose(`It cannot be tried, because ${reasonOf(thrown)}.`)),
        );
      }
    }
    this.#isBusy = false;
    pane.ariaBusy = String(this.#needs.outcome);
  }

  #isCurrent(path: string): boolean {
    return !this.#needs.outcome && this.#listener.loadedFile() === path;
  }

  async #loadSamples(path: string): Promise<void> {
    const samples = await this.#checker.run("samples", path);
    if (this.#listener.loadedFile() !== path) return;
    pane.hidden = samples === null;
    this.#listener.onSamples(samples ?? []);
    const distinct = [...new Map(samples?.map((sample) => [sample.keys, sample])).values()];
    const buttons = distinct.slice(0, MOST_BUTTONS).map((sample) => {
      const made = button("sample", () => this.trySample(sample), sample.keys);
      made.ariaLabel = `Try ${sample.keys}`;
      return made;
    });
    const rest =
      distinct.length > MOST_BUTTONS &&
      element("span", "small", "or click ▶\uFE0E beside any trigger");
    fill(byId("try-samples", HTMLElement), ...buttons, rest);
  }

  async #loadOutcome(path: string): Promise<void> {
    const { keys } = this.#field;
    if (keys === "" || pane.hidden) {
      this.#questions.show([]);
      const pasted = "Espanso sees only the keys that you press, so pasted text sets nothing off.";
      fill(report, this.#edit === "pasted" && element("p", "idle", pasted));
      return;
    }
    const typed: Typed = {
      keys,
      picks: this.#picks,
      values: [...this.#questions.answers],
      system: system(),
    };
    const outcome = await this.#checker.run("typeKeys", path, typed);
    if (!this.#isCurrent(path)) return;
    this.#field.show(outcome);
    this.#field.hasStopped = outcome.hasStopped;
    const hasNewQuestions = this.#questions.show(outcome.questions);
    // A match that Backspace has taken back is no news.
    fill(report, ...this.#describe(keys.endsWith("\b") ? { ...outcome, fired: null } : outcome));
    // Espanso's own window would now take the keys.
    const asksUser =
      hasNewQuestions &&
      outcome.questions.some(({ kind }) => kind === "field" || kind === "choice");
    if (this.#edit && document.activeElement === area && (outcome.chooser || asksUser)) {
      pane
        .querySelector<HTMLElement>(outcome.chooser ? ".chooser button" : "label > :nth-child(2)")
        ?.focus();
    }
    this.#edit = undefined;
    if (this.#shouldScroll) pane.scrollIntoView({ block: "nearest" });
    this.#shouldScroll = false;
  }

  #describe({ fired, chooser, failure, misses, caveats }: Outcome): Child[] {
    const line = (tone: string, { text, place }: Remark): Node =>
      element(
        "p",
        tone,
        element("span", "", ...prose(text)),
        " ",
        place && this.#listener.link(place),
      );
    const isQuiet = !fired && !chooser && !failure && misses.length === 0;
    return [
      failure && line("error", failure),
      chooser && this.#chooser(chooser),
      fired && !chooser && !failure && line("clean", fired),
      ...misses.map((miss) => line("warning", miss)),
      isQuiet && element("p", "idle", "Nothing has fired yet."),
      ...caveats.map((caveat) => line("idle", caveat)),
    ];
  }

  #chooser(lines: Remark[]): Node {
    const entry = ({ text, place }: Remark, index: number): Node => {
      const pick = (): void => {
        this.#picks = [...this.#picks, index];
        this.#ask();
        area.focus();
      };
      return element("li", "", button("", pick, text), place && this.#listener.link(place));
    };
    const title = element(
      "p",
      "note",
      "Several matches have this trigger, so Espanso asks you to pick one:",
    );
    return element("div", "chooser", title, element("ol", "", ...lines.map(entry)));
  }
}

/** The system, as Espanso's `filter_os` names it. A phone has no Espanso, so there it is not known. */
function system(): string | null {
  const agent = navigator.userAgent;
  if (/Android|iPhone|iPad/.test(agent)) return null;
  if (agent.includes("Windows")) return "windows";
  if (agent.includes("Mac OS")) return "macos";
  return agent.includes("Linux") ? "linux" : null;
}
