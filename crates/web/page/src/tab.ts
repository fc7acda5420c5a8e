// One thing that is open. Each has its own undo, so that work on one cannot lose that on another.

import { History } from "./history.ts";
import { changesOf, firstPath, isBlank, isSame, type Project, sizeOf, texts } from "./project.ts";
import type { Bytes, Decoded, Files } from "./protocol.ts";

const NO_TEXT = { text: "", hasMark: false, isText: true, lock: "There is no file to show." };
const IN_ARCHIVE =
  "This archive is checked as it is. Once it is unpacked, Download packs it again.";

export class Tab {
  readonly history: History<Project>;
  /** What tells it from the others that are open. */
  title: string;
  /** The file in the editor. */
  shown: string;
  /** The kind that the user chose for a lone file. */
  kind: string | null = null;
  /** Whether it stays open even without an edit, since the user may not have meant to leave it. */
  isPinned = false;
  /** What was last copied or downloaded of each file. */
  readonly #saved = new Map<string, Bytes>();

  constructor(project: Project) {
    this.history = new History(project);
    this.title = project.title;
    this.shown = firstPath(project);
  }

  get project(): Project {
    return this.history.current;
  }

  get content(): Bytes | undefined {
    return this.project.files.get(this.shown);
  }

  /** The text of the shown file, as it is stored. */
  get decoded(): Decoded {
    return (this.content && texts.get(this.content)) ?? NO_TEXT;
  }

  /** The same, as the editor takes it. */
  get text(): Decoded {
    return this.project.type === "typy" ? { ...this.decoded, lock: IN_ARCHIVE } : this.decoded;
  }

  /** The changed files that the user has not taken away. */
  get unsaved(): string[] {
    if (isBlank(this.project)) return [];
    const changes = [...changesOf(this.project)];
    return changes.filter(([path, it]) => !isSame(it, this.#saved.get(path))).map(([path]) => path);
  }

  /** Whether it stays open when something else is opened. */
  get hasWork(): boolean {
    const canRedo = this.history.peek("redo") !== undefined && !isBlank(this.project);
    return this.isPinned || this.history.peek("undo") !== undefined || canRedo;
  }

  /** Takes the step to `pasted` text. Edits that were cut, and so are pasted back, stay edits. */
  paste(pasted: Project): void {
    const earlier = isBlank(this.project) ? this.history.peek("undo") : undefined;
    const original = earlier && changesOf(earlier).size > 0 ? earlier.original : pasted.original;
    this.history.push({ ...pasted, original }, sizeOf(pasted.files));
  }

  markSaved(files: Files): void {
    for (const [path, content] of files) this.#saved.set(path, content);
  }
}
