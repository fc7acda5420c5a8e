// The text field of the box. It works out which keys were pressed from how its text has changed,
// since a phone's keyboard names no key.

const BACKSPACE = "\b";

/** Whether an edit adds to the keys so far, starts them anew, or is no key at all. */
export type Edit = "continued" | "anew" | "pasted";

interface Sides {
  before: string;
  after: string;
}

export class KeyField {
  /** The keys since Espanso last forgot them, as it does when the cursor is moved. */
  keys = "";
  /** Whether the next key starts anew, because Espanso has stopped at the last. */
  hasStopped = false;
  readonly #area: HTMLTextAreaElement;
  /** The text around that which the keys have made. */
  #frame: Sides = { before: "", after: "" };
  /** All the text, on either side of the cursor. */
  #shown: Sides = { before: "", after: "" };

  constructor(area: HTMLTextAreaElement, onEdit: (edit: Edit) => void) {
    this.#area = area;
    let [continues, hasMoved] = [false, false];
    area.addEventListener("pointerdown", () => (hasMoved = true));
    area.addEventListener(
      "keydown",
      ({ key }) => (hasMoved ||= /^(Arrow|Page|Home|End|Escape)/.test(key)),
    );
    area.addEventListener("beforeinput", ({ inputType }) => {
      const isKey = inputType.startsWith("insert") || inputType === "deleteContentBackward";
      const cursor = this.#shown.before.length;
      continues = isKey && area.selectionStart === cursor && area.selectionEnd === cursor;
    });
    area.addEventListener("input", (event) => {
      const { inputType = "", data = "" } = event instanceof InputEvent ? event : {};
      let edit: Edit = /^insertFrom(Paste|Drop)/.test(inputType) ? "pasted" : "anew";
      if (edit === "anew" && continues && !hasMoved && !this.hasStopped && this.#goOn())
        edit = "continued";
      else this.#startAnew(edit === "pasted" ? "" : (data ?? ""));
      this.#shown = this.#sides();
      [continues, hasMoved] = [false, false];
      onEdit(edit);
    });
  }

  /** Empties it, and types `keys`. */
  set(keys: string): void {
    [this.keys, this.hasStopped, this.#frame] = [keys, false, { before: "", after: "" }];
    this.show({ before: keys, after: "" });
  }

  /** Shows what Espanso has made of the keys. */
  show({ before, after }: Sides): void {
    // A field has no other line ends.
    const plain = (text: string) => text.replace(/\r\n?/g, "\n");
    this.#shown = {
      before: this.#frame.before + plain(before),
      after: plain(after) + this.#frame.after,
    };
    const [text, cursor] = [this.#shown.before + this.#shown.after, this.#shown.before.length];
    // Setting it would break off the word that a phone's keyboard is composing.
    if (this.#area.value === text) return;
    this.#area.value = text;
    this.#area.setSelectionRange(cursor, cursor);
  }

  #sides(): Sides {
    const { value, selectionEnd } = this.#area;
    return { before: value.slice(0, selectionEnd), after: value.slice(selectionEnd) };
  }

  /** Adds the keys of an edit at the cursor, unless it reaches text that the keys did not make. */
  #goOn(): boolean {
    const { before, after } = this.#sides();
    if (after !== this.#shown.after || !before.startsWith(this.#frame.before)) return false;
    const start = this.#frame.before.length;
    // To Espanso, each code point is a key.
    const old = Array.from(this.#shown.before.slice(start));
    const fresh = Array.from(before.slice(start));
    let same = 0;
    while (same < old.length && old[same] === fresh[same]) same++;
    this.keys += BACKSPACE.repeat(old.length - same) + fresh.slice(same).join("");
    return true;
  }

  #startAnew(typed: string): void {
    const { before, after } = this.#sides();
    [this.keys, this.hasStopped] = [before.endsWith(typed) ? typed : "", false];
    this.#frame = { before: before.slice(0, before.length - this.keys.length), after };
  }
}
