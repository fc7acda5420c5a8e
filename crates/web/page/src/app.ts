// Keeps the editor and the findings in step with the project.

import { type Checker, Overtaken } from "./checker.ts";
import { button, byId } from "./dom.ts";
import { Editor } from "./editor.ts";
import type { Actions } from "./findings.ts";
import { History } from "./history.ts";
import { encode, isBlank, ofText, type Project, texts, toCheck, withChanges } from "./project.ts";
import type { Bytes, Decoded, Files, Finding, Place, Verdict } from "./protocol.ts";
import * as results from "./results.ts";
import { attempt, reasonOf, say } from "./toast.ts";
import * as toolbar from "./toolbar.ts";

const NO_TEXT: Decoded = { text: "", hasMark: false, lock: "There is no file to show." };
const IN_ARCHIVE = "This is inside a .typy archive, which is checked as it is.";

export class App implements Actions {
  readonly editor = new Editor(byId("editor", HTMLElement), (text) => this.#typed(text));
  readonly #history = new History(ofText(""));
  readonly #checker: Checker;
  /** The last check that ended. It has no verdict if it failed. */
  #checked: { project: Project; verdict?: Verdict } | undefined;
  #isChecking = false;
  /** A project that was just opened, and should show its first finding. */
  #fresh: Project | undefined;

  constructor(checker: Checker) {
    this.#checker = checker;
    this.#show();
  }

  get project(): Project {
    return this.#history.current;
  }

  get content(): Bytes | undefined {
    return this.project.files.get(this.project.shown);
  }

  get text(): Decoded {
    const decoded = this.content && texts.get(this.content);
    if (!decoded) return NO_TEXT;
    return this.project.type === "typy" ? { ...decoded, lock: IN_ARCHIVE } : decoded;
  }

  /** The verdict, unless the files have changed since. */
  get verdict(): Verdict | undefined {
    return this.#isChecked() ? this.#checked?.verdict : undefined;
  }

  async open(project: Project): Promise<void> {
    await this.#decode(project);
    this.#history.push(project, sizeOf(project.files), false);
    this.#fresh = project;
    if (!isBlank(project)) results.showMessage("idle", "Checking…", "");
    this.#checked = undefined;
    this.#show();
  }

  async showFile(path: string): Promise<void> {
    const { original, shown } = this.project;
    if (path === shown) return;
    await this.#decode({ ...this.project, shown: path });
    if (this.project.original !== original) return;
    this.#history.replace({ ...this.project, shown: path });
    this.#show();
  }

  chooseKind(kind: string | null): void {
    this.#history.replace({ ...this.project, kind });
    this.#refresh();
  }

  move(direction: "undo" | "redo"): void {
    const before = this.project;
    this.#history.move(direction);
    const { original, shown } = this.project;
    if (original === before.original && shown === before.shown) {
      this.editor.change(this.text, false);
      this.#refresh();
    } else {
      this.#show();
    }
  }

  goTo({ path, range }: Place): void {
    attempt("That file cannot be shown", async () => {
      await this.showFile(path);
      this.editor.reveal(range);
    });
  }

  fix({ index }: Finding, choice: number): void {
    this.#mend(() => this.#checker.run("fix", index, choice));
  }

  fixAll(withGuesses: boolean): void {
    this.#mend(() => this.#checker.run("fixAll", withGuesses));
  }

  #mend(workOut: () => Promise<Files>): void {
    attempt("Nothing was changed", async () => {
      const { files } = this.project;
      if (this.#isChecking) throw new Error("the text is still being checked");
      const changes = await workOut().catch((thrown: unknown) => {
        // A worker that was restarted has forgotten its fixes.
        this.#checkAgain();
        throw thrown;
      });
      const [first] = changes.keys();
      if (first === undefined) throw new Error("the fixes would bring other errors");
      // A new file has no earlier state to show.
      if (!changes.has(this.project.shown) && files.has(first)) await this.showFile(first);
      const next = withChanges(this.project, changes);
      await this.#decode(next);
      if (this.project.files !== files) throw new Error("the text changed in the meantime");
      this.#history.push(next, sizeOf(changes), false);
      this.editor.change(this.text, true);
      this.#refresh();
      // The button that had the focus is about to go.
      byId("summary", HTMLElement).focus({ preventScroll: true });
      const changed = changes.size > 1 ? `Changed ${changes.size} files` : "Changed";
      say(`${changed}, on this page only. Copy or download the result to use it.`);
    });
  }

  #typed(decoded: Decoded): void {
    const content = encode(decoded);
    texts.set(content, decoded);
    const changes = new Map([[this.project.shown, content]]);
    this.#history.push(withChanges(this.project, changes), content.length, true);
    this.#refresh();
  }

  /** Gets the text of the file that `project` shows, so that showing it need not wait. */
  async #decode({ files, shown }: Project): Promise<void> {
    const content = files.get(shown);
    if (content && !texts.has(content))
      texts.set(content, await this.#checker.run("decode", content));
  }

  #show(): void {
    this.editor.open(this.text);
    toolbar.showMenus(this.project, this.verdict);
    this.#annotate();
    this.#refresh();
  }

  #refresh(): void {
    toolbar.showProject(this.project, this.text.lock);
    byId("undo", HTMLButtonElement).disabled = !this.#history.canUndo;
    byId("redo", HTMLButtonElement).disabled = !this.#history.canRedo;
    if (this.#isChecked()) return;
    if (this.#isChecking) this.#checker.hurry();
    else void this.#checkUntilCurrent();
  }

  #isChecked(): boolean {
    const checked = this.#checked?.project;
    return checked?.files === this.project.files && checked.kind === this.project.kind;
  }

  /** There is no delay after a key. Keys that come during a check are checked together after it. */
  async #checkUntilCurrent(): Promise<void> {
    this.#isChecking = true;
    results.setBusy(true);
    while (!this.#isChecked()) {
      const { project } = this;
      try {
        const verdict = isBlank(project)
          ? undefined
          : await this.#checker.check(...toCheck(project));
        this.#checked = { project, verdict };
        if (this.#isChecked()) await this.#showVerdict();
      } catch (thrown) {
        if (thrown instanceof Overtaken) continue;
        this.#checked = { project };
        if (this.#isChecked()) this.#showFailure(reasonOf(thrown));
      }
    }
    results.setBusy(false);
    this.#isChecking = false;
  }

  async #showVerdict(): Promise<void> {
    const { project, verdict } = this;
    if (verdict) results.showVerdict(verdict, project, this);
    else results.showWelcome();
    toolbar.showMenus(project, verdict);
    this.#annotate();
    const first = verdict?.findings.find(({ place }) => project.files.has(place.path));
    if (first && project === this.#fresh) await this.showFile(first.place.path);
    this.#fresh = undefined;
  }

  #checkAgain(): void {
    this.#checked = undefined;
    this.#refresh();
  }

  #showFailure(reason: string): void {
    const retry = button("", () => this.#checkAgain(), "Try again");
    const detail = `It stopped because ${reason}. Your text is as you left it.`;
    results.showMessage("warning", "The check did not finish", detail, retry);
    this.#annotate();
  }

  #annotate(): void {
    const { shown } = this.project;
    const here = this.verdict?.findings.filter(({ place }) => place.path === shown) ?? [];
    this.editor.annotate(here, shown || (this.verdict?.kind?.fileName ?? ""));
  }
}

function sizeOf(files: Files): number {
  return [...files.values()].reduce((sum, content) => sum + content.length, 0);
}
