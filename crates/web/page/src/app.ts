// Keeps the editor, the findings and the box for trying snippets in step with what is open.

import type { Checker } from "./checker.ts";
import { Checking } from "./checking.ts";
import { button, byId } from "./dom.ts";
import { Editor } from "./editor.ts";
import { type Actions, linkTo } from "./findings.ts";
import type { Direction } from "./history.ts";
import { openOne } from "./intake.ts";
import { attempt, hush, reasonOf, say } from "./notice.ts";
import { Opening } from "./opening.ts";
import * as projects from "./project.ts";
import type { Project } from "./project.ts";
import type { Decoded, Files, Place, Verdict } from "./protocol.ts";
import { Repairs } from "./repairs.ts";
import * as results from "./results.ts";
import { Tab } from "./tab.ts";
import * as toolbar from "./toolbar.ts";
import { TryBox } from "./try/box.ts";

export class App implements toolbar.TabActions {
  tab = new Tab(projects.ofText(""));
  readonly editor: Editor;
  /** What else is open, because the user has worked on it. */
  #others: Tab[] = [];
  readonly #checker: Checker;
  readonly #checking: Checking;
  readonly #tryBox: TryBox;
  readonly #actions: Actions;
  /** A project that was just opened, and should show its first finding. */
  #fresh: Project | undefined;

  constructor(checker: Checker) {
    this.#checker = checker;
    this.editor = new Editor(byId("editor", HTMLElement), {
      onTyped: (decoded, continues) => this.#typed(decoded, continues),
      onSample: (sample) => this.#tryBox.trySample(sample),
    });
    this.#tryBox = new TryBox(checker, {
      loadedFile: () => (this.#checking.isSettled ? this.tab.shown : undefined),
      onSamples: (samples) => this.editor.markSamples(samples),
      link: (place) => linkTo(place, this.tab.project, () => this.goTo(place)),
    });
    this.#checking = new Checking(checker, {
      state: () => this.tab,
      onBusy: (isBusy) => this.#setBusy(isBusy),
      onVerdict: (verdict) => this.#showVerdict(verdict),
      onFailure: (thrown) => this.#showFailure(reasonOf(thrown)),
    });
    this.#actions = {
      repairs: new Repairs(checker, this.#checking, {
        project: () => this.tab.project,
        mend: (project, changes) => this.#mend(project, changes),
      }),
      goTo: (place) => this.goTo(place),
      openAlone: (path) => this.openAlone(path),
    };
    this.#showTab();
  }

  get verdict(): Verdict | undefined {
    return this.#checking.verdict;
  }

  get hasUnsaved(): boolean {
    return [this.tab, ...this.#others].some((tab) => tab.unsaved.length > 0);
  }

  /** Opens what `get` gives, unless something else is opened before that has come. */
  open(get: (opening: Opening) => Project | Promise<Project>): void {
    this.#whileOpening(async (opening) => {
      const tab = new Tab(await get(opening));
      await this.#checker.decode(tab.content);
      if (opening.isWanted) this.switchTo(tab);
    });
  }

  /** Opens pasted text. In place of earlier text that is safe, it is a step that can be undone. */
  paste(text: string): void {
    this.#whileOpening(async (opening) => {
      const project = projects.ofText(text);
      await this.#checker.decode(project.files.get(""));
      if (!opening.isWanted) return;
      const isInPlace = projects.isPasted(this.tab.project) && this.tab.unsaved.length === 0;
      // A stray paste must not close a folder.
      this.tab.isPinned ||= !isInPlace;
      const tab = isInPlace ? this.tab : new Tab(projects.ofText(""));
      tab.paste(project);
      this.switchTo(tab);
    });
  }

  openAlone(path: string): void {
    const content = this.tab.project.files.get(path);
    if (!content) return;
    this.tab.isPinned = true;
    this.open(() => openOne(projects.baseName(path), content, this.#checker));
  }

  /** Starts anew. What the user has worked on stays open. */
  clear(): void {
    Opening.cancel();
    this.switchTo(new Tab(projects.ofText("")));
  }

  switchTo(tab: Tab): void {
    const old = this.tab;
    this.#others = this.#others.filter((other) => other !== tab);
    if (old !== tab && old.hasWork) this.#others.push(old);
    for (let number = 2; this.#others.some(({ title }) => title === tab.title); number++) {
      tab.title = `${tab.project.title} ${number}`;
    }
    this.#fresh = tab.hasWork ? undefined : tab.project;
    this.tab = tab;
    if (old !== tab && old.unsaved.length > 0)
      say(`Your changes to “${old.title}” are still open, above.`);
    else hush();
    if (!projects.isBlank(tab.project)) results.showMessage("idle", "Checking…", "");
    this.#tryBox.reset();
    this.#checking.again();
    this.#showTab();
  }

  close(tab: Tab): void {
    const question = `The changes to “${tab.title}” are not saved. Throw them away?`;
    if (tab.unsaved.length > 0 && !confirm(question)) return;
    this.#others = this.#others.filter((other) => other !== tab);
    toolbar.showOthers(this.#others, this);
  }

  async showFile(path: string): Promise<void> {
    const { tab } = this;
    if (path === tab.shown) return;
    const content = tab.project.files.get(path);
    await this.#checker.decode(content);
    if (this.tab !== tab || tab.project.files.get(path) !== content) return;
    tab.shown = path;
    this.#showTab();
  }

  chooseKind(kind: string | null): void {
    this.tab.kind = kind;
    this.#refresh();
  }

  move(direction: Direction): void {
    attempt("Nothing was changed", async () => {
      const { history } = this.tab;
      const next = history.peek(direction);
      if (next) await this.#become(next, false, () => history.move(direction));
    });
  }

  goTo({ path, range }: Place): void {
    attempt("That file cannot be shown", async () => {
      await this.showFile(path);
      this.editor.reveal(range);
    });
  }

  /** Shows which files have been copied or downloaded. */
  showSaved(advice: string): void {
    toolbar.showFiles(this.tab, this.verdict);
    say(advice);
  }

  #whileOpening(work: (opening: Opening) => Promise<void>): void {
    const opening = Opening.start();
    attempt("That was not opened", () =>
      work(opening)
        .catch((thrown: unknown) => {
          if (opening.isWanted) throw thrown;
        })
        .finally(() => opening.end()),
    );
  }

  /** Makes `changes`, which were worked out for `project`. */
  async #mend(project: Project, changes: Files): Promise<void> {
    const { history } = this.tab;
    if (history.current !== project) throw new Error("the text changed in the meantime");
    const next = projects.withChanges(project, changes);
    await this.#become(next, true, () => history.push(next, projects.sizeOf(changes)));
    // The button that had the focus is about to go.
    byId("summary", HTMLElement).focus({ preventScroll: true });
    if (changes.size > 1) say(`Changed ${changes.size} files. Download gives them all.`);
  }

  /** Takes the `step` that leads to `next`, and shows a file that it changes. */
  async #become(next: Project, isFix: boolean, step: () => void): Promise<void> {
    const { tab } = this;
    const { project, shown } = tab;
    // A new file has no earlier state to show.
    const changed = projects
      .pathsOf(projects.differing(project.files, next.files))
      .filter((it) => project.files.has(it));
    let path = changed.includes(shown) ? shown : (changed[0] ?? shown);
    if (!next.files.has(path)) path = projects.firstPath(next);
    const before = await this.#checker.decode(project.files.get(path));
    await this.#checker.decode(next.files.get(path));
    if (this.tab !== tab || tab.project !== project)
      throw new Error("the text changed in the meantime");
    if (path !== tab.shown && before) this.editor.open(before);
    tab.shown = path;
    step();
    hush();
    this.editor.change(tab.text, isFix);
    this.#refresh();
  }

  #typed(decoded: Decoded, continues: boolean): void {
    const { history, project, shown } = this.tab;
    const content = projects.encode(decoded);
    projects.texts.set(content, decoded);
    const next = projects.withChanges(project, new Map([[shown, content]]));
    if (continues) history.extend(next);
    else history.push(next, content.length);
    hush();
    this.#refresh();
  }

  #showTab(): void {
    this.editor.open(this.tab.text);
    toolbar.showOthers(this.#others, this);
    toolbar.showFiles(this.tab, this.verdict);
    this.#annotate();
    this.#refresh();
    this.#tryBox.reload();
  }

  #refresh(): void {
    toolbar.showControls(this.tab);
    this.#checking.refresh();
  }

  #setBusy(isBusy: boolean): void {
    results.setBusy(isBusy);
    if (isBusy) return;
    if (this.verdict) this.#tryBox.reload();
    else this.#tryBox.reset();
  }

  async #showVerdict(verdict: Verdict | undefined): Promise<void> {
    const { project } = this.tab;
    if (verdict) results.showVerdict(verdict, this.tab, this.#actions);
    else results.showWelcome();
    toolbar.showFiles(this.tab, verdict);
    this.#annotate();
    const first = verdict?.findings.find(({ place }) => project.files.has(place.path));
    const isFresh = project === this.#fresh;
    this.#fresh = undefined;
    if (first && isFresh) await this.showFile(first.place.path);
  }

  #showFailure(reason: string): void {
    const retry = button("", () => this.#checking.again(), "Try again");
    const detail = `It stopped because ${reason}. Your text is as you left it.`;
    results.showMessage("warning", "The check did not finish", detail, retry);
    toolbar.showFiles(this.tab, undefined);
    this.#annotate();
  }

  #annotate(): void {
    const { shown } = this.tab;
    const here = this.verdict?.findings.filter(({ place }) => place.path === shown) ?? [];
    this.editor.annotate(here, shown || (this.verdict?.kind?.fileName ?? ""));
  }
}
