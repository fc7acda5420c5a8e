// Colours for the text. They judge nothing.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { json } from "@codemirror/legacy-modes/mode/javascript";
import { python } from "@codemirror/legacy-modes/mode/python";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { yaml } from "./yaml.ts";

const LANGUAGES: [RegExp, Extension][] = [
  [/\.ya?ml$/i, StreamLanguage.define(yaml)],
  [/\.toml$/i, StreamLanguage.define(toml)],
  [/\.json$/i, StreamLanguage.define(json)],
  [/\.py$/i, StreamLanguage.define(python)],
];

export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.propertyName, tags.keyword], class: "token-key" },
    { tag: tags.string, class: "token-text" },
    { tag: [tags.atom, tags.number, tags.bool], class: "token-value" },
    { tag: tags.comment, class: "token-comment" },
  ]),
);

export function languageOf(fileName: string): Extension | undefined {
  return LANGUAGES.find(([pattern]) => pattern.test(fileName))?.[1];
}
