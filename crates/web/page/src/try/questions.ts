// The fields of a form, and the values that only the user's machine could give.

import { byId, type Child, element, fill } from "../dom.ts";
import type { Question } from "../protocol.ts";

/** What follows the name of a value that the page cannot get. */
const STAND_INS: Partial<Record<Question["kind"], string>> = {
  clipboard: "This page reads no clipboard. Write what yours might hold.",
  shell: "This page runs no command. Write what it might print.",
  script: "This page runs no script. Write what it might print.",
};

export class Questions {
  /** The answers so far, by name. */
  readonly answers = new Map<string, string>();
  readonly #onAnswer: () => void;
  #shown = "";

  constructor(onAnswer: () => void) {
    this.#onAnswer = onAnswer;
  }

  reset(): void {
    this.answers.clear();
    this.show([]);
  }

  /** Shows `questions`, and says whether they differ from the last. */
  show(questions: Question[]): boolean {
    // The fields are kept where they can be, since one of them may have the focus.
    const key = JSON.stringify(questions);
    if (key === this.#shown) return false;
    this.#shown = key;
    fill(byId("try-questions", HTMLElement), ...questions.map((it) => this.#field(it)));
    return true;
  }

  #field(question: Question): Child {
    const { name, label, kind } = question;
    const control = controlFor(question);
    control.value = this.answers.get(name) ?? question.default ?? "";
    control.oninput = () => {
      this.answers.set(name, control.value);
      this.#onAnswer();
    };
    const note = STAND_INS[kind];
    return element(
      "label",
      "",
      element("span", "", label),
      control,
      note && element("span", "small", note),
    );
  }
}

function controlFor({ options, isMultiline }: Question) {
  if (options.length === 0) return isMultiline ? element("textarea", "") : element("input", "");
  const prompt = new Option("Choose…", "");
  prompt.disabled = true;
  return element("select", "", prompt, ...options.map((option) => new Option(option, option)));
}
