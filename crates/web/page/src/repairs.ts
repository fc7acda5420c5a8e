// What a click on a fix does: it is made, or first shown.

import { showChange } from "./changes.ts";
import type { Checker } from "./checker.ts";
import type { Checking } from "./checking.ts";
import * as dialog from "./dialog.ts";
import { type Child, element, prose } from "./dom.ts";
import { attempt } from "./notice.ts";
import { nameOf, type Project } from "./project.ts";
import type { Explanation, Files, Finding } from "./protocol.ts";

/** One fix of one finding, or all that need no choice. */
export type Repair = { finding: number; choice: number } | { withGuesses: boolean };

export interface Workbench {
  project(): Project;
  /** Makes `changes`, which were worked out for `project`. */
  mend(project: Project, changes: Files): Promise<void>;
}

export class Repairs {
  readonly #checker: Checker;
  readonly #checking: Checking;
  readonly #bench: Workbench;
  #isMending = false;

  constructor(checker: Checker, checking: Checking, bench: Workbench) {
    this.#checker = checker;
    this.#checking = checking;
    this.#bench = bench;
  }

  apply(repair: Repair): void {
    // The findings on the screen are about to be replaced, so a click on them means nothing.
    if (this.#isMending || !this.#checking.isSettled) return;
    this.#isMending = true;
    const project = this.#bench.project();
    attempt("Nothing was changed", () =>
      this.#changesOf(repair)
        .then((changes) => this.#bench.mend(project, changes))
        .finally(() => (this.#isMending = false)),
    );
  }

  preview(repair: Repair, title: string): void {
    if (!this.#checking.isSettled) return;
    attempt("The change cannot be shown", async () => {
      const project = this.#bench.project();
      const changes = await this.#changesOf(repair);
      const apply = () => attempt("Nothing was changed", () => this.#bench.mend(project, changes));
      dialog.show({ title, body: await this.#describe(project, changes), apply });
    });
  }

  /** Says why a finding matters. Its example is the user's own text, before and after each fix. */
  explain({ index, code, message, hint, fixes }: Finding, { summary, why }: Explanation): void {
    attempt("That cannot be explained", async () => {
      const project = this.#bench.project();
      const body: Child[] = [hint && element("p", "", ...prose(hint))];
      for (const [choice, { title }] of this.#checking.isSettled ? fixes.entries() : []) {
        const changes = await this.#changesOf({ finding: index, choice });
        if (fixes.length > 1) body.push(element("h3", "", ...prose(title)));
        body.push(...(await this.#describe(project, changes)));
      }
      // A rule covers many faults, so what it says may be about others than this one.
      const rule = [
        element("summary", "", "The rule behind this"),
        element("p", "", ...prose(`${summary} ${why}`)),
      ];
      body.push(element("details", "", ...rule));
      dialog.show({ title: message, body, footnote: code });
    });
  }

  async #changesOf(repair: Repair): Promise<Files> {
    const asked =
      "finding" in repair
        ? this.#checker.run("fix", repair.finding, repair.choice)
        : this.#checker.run("fixAll", repair.withGuesses);
    const changes = await asked.catch((thrown: unknown) => {
      // A worker that was restarted has forgotten its fixes.
      this.#checking.again();
      throw thrown;
    });
    if (changes.size === 0) throw new Error("the fixes would bring other errors");
    return changes;
  }

  async #describe(project: Project, changes: Files): Promise<Node[]> {
    const all: Node[] = [];
    for (const [path, content] of changes) {
      const name = project.type === "file" ? undefined : nameOf(project, path);
      const before = (await this.#checker.decode(project.files.get(path)))?.text;
      const after = (await this.#checker.decode(content))?.text ?? "";
      all.push(showChange({ name, before, after }));
    }
    return all;
  }
}
