// The text of one file, with its findings underlined.

import { insertNewlineKeepIndent, standardKeymap } from "@codemirror/commands";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import {
  Compartment,
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  type Text,
  Transaction,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  type ViewUpdate,
} from "@codemirror/view";
import { element, prose } from "./dom.ts";
import { colours, languageOf } from "./languages.ts";
import { applyChanges, difference } from "./lines.ts";
import type { Decoded, Finding, Point, Sample } from "./protocol.ts";
import { sampleGutter, setSamples } from "./try/gutter.ts";
import { wrapping } from "./wrapping.ts";

const markMended = StateEffect.define<DecorationSet>();

/** The lines that the last fix changed. They stay marked until the next change. */
const mendedLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, change) =>
    change.effects.find((effect) => effect.is(markMended))?.value ??
    (change.docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export interface EditorListener {
  /** `continues` says that the edit goes on from the last, so that the two are undone together. */
  onTyped(decoded: Decoded, continues: boolean): void;
  onSample(sample: Sample): void;
}

/** Typing, or erasing, that has left the cursor at `end`. */
interface Run {
  kind: "typing" | "erasing";
  end: number;
}

export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;
  readonly #language = new Compartment();
  #decoded: Decoded = { text: "", hasMark: false, isText: true, lock: null };
  #run: Run | undefined;

  constructor(parent: HTMLElement, listener: EditorListener) {
    this.#extensions = [
      lineNumbers(),
      lintGutter(),
      sampleGutter((sample) => listener.onSample(sample)),
      highlightActiveLine(),
      highlightSpecialChars(),
      colours,
      mendedLines,
      this.#language.of([]),
      wrapping,
      // Tab is left to the browser, so that the keyboard is never trapped here.
      keymap.of([{ key: "Enter", run: insertNewlineKeepIndent }, ...standardKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "The text of your file", tabindex: "0" }),
      EditorView.updateListener.of((update) => {
        const { docChanged, transactions, startState, changes } = update;
        if (!docChanged || transactions.some((it) => it.annotation(Transaction.remote))) return;
        const text = applyChanges(this.#decoded.text, startState.doc, changes);
        this.#decoded = { ...this.#decoded, text };
        const [last, run] = [this.#run, (this.#run = runOf(update))];
        const continues = run?.kind === last?.kind && last?.end === startState.selection.main.head;
        listener.onTyped(this.#decoded, continues && startState.selection.main.empty);
      }),
    ];
    this.#view = new EditorView({ parent });
  }

  get isAllSelected(): boolean {
    const { selection, doc } = this.#view.state;
    return selection.main.from === 0 && selection.main.to === doc.length;
  }

  focus(): void {
    this.#view.focus();
  }

  /** Shows another file. */
  open(decoded: Decoded): void {
    [this.#decoded, this.#run] = [decoded, undefined];
    const mode = decoded.lock ? EditorState.readOnly.of(true) : placeholder("Paste your file here");
    const extensions = [this.#extensions, mode];
    this.#view.setState(EditorState.create({ doc: decoded.text, extensions }));
    this.#view.scrollDOM.scrollTop = 0;
  }

  /** Shows another state of the same file, and goes to what differs. */
  change(decoded: Decoded, isFix: boolean): void {
    if (decoded.lock !== this.#decoded.lock) this.open({ ...decoded, text: this.#decoded.text });
    [this.#decoded, this.#run] = [decoded, undefined];
    const before = this.#view.state.doc;
    const after = this.#view.state.toText(decoded.text);
    if (before.eq(after)) return;
    const changes = difference(before.toString(), after.toString());
    const anchor = changes.from + (isFix ? 0 : changes.insert.length);
    this.#view.dispatch({
      changes,
      selection: { anchor },
      scrollIntoView: true,
      effects: isFix ? markMended.of(newLines(before, after)) : [],
      annotations: Transaction.remote.of(true),
    });
  }

  /** Underlines `findings`, in a file that is coloured as its name suggests. */
  annotate(findings: Finding[], fileName: string): void {
    const { state } = this.#view;
    const underlines = findings.flatMap(({ place, severity, message, hint }): Diagnostic[] => {
      if (!place.range) return [];
      const renderMessage = () =>
        element(
          "div",
          "",
          element("p", "message", ...prose(message)),
          hint && element("p", "hint", ...prose(hint)),
        );
      const level = severity === "note" ? "info" : severity;
      return [{ ...spanOf(state.doc, place.range), severity: level, message, renderMessage }];
    });
    const language = languageOf(fileName);
    const isNew = language && language !== this.#language.get(state);
    const effects = isNew ? this.#language.reconfigure(language) : [];
    this.#view.dispatch(setDiagnostics(state, underlines), { effects });
  }

  /** Marks the lines of the matches that a click can try. */
  markSamples(samples: Sample[]): void {
    this.#view.dispatch({ effects: setSamples.of(samples) });
  }

  /** Puts the cursor at `range`, and shows it. */
  reveal(range: [Point, Point] | null): void {
    if (range) {
      const { from } = spanOf(this.#view.state.doc, range);
      const effects = EditorView.scrollIntoView(from, { y: "center" });
      this.#view.dispatch({ selection: { anchor: from }, effects });
    }
    this.#view.dom.scrollIntoView({ block: "nearest" });
    this.focus();
  }
}

/** What an edit starts or goes on with. A paste, a cut and a new line each stand alone. */
function runOf({ transactions: [edit], state, startState }: ViewUpdate): Run | undefined {
  const end = state.selection.main.head;
  if (edit?.isUserEvent("input.type")) return { kind: "typing", end };
  const isOneKey = edit?.isUserEvent("delete.backward") || edit?.isUserEvent("delete.forward");
  return isOneKey && startState.selection.main.empty ? { kind: "erasing", end } : undefined;
}

function spanOf(doc: Text, [start, end]: [Point, Point]): { from: number; to: number } {
  const positionOf = ({ line, column }: Point): number => {
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return Math.min(from + column - 1, to);
  };
  return { from: positionOf(start), to: positionOf(end) };
}

/** Marks the lines of `after` that `before` lacks. */
function newLines(before: Text, after: Text): DecorationSet {
  const [old, mark] = [new Set(before.iterLines()), Decoration.line({ class: "mended" })];
  const lines = Array.from({ length: after.lines }, (_, index) => after.line(index + 1));
  return Decoration.set(lines.filter((it) => !old.has(it.text)).map((it) => mark.range(it.from)));
}
