// The lines that a fix would change, with the characters that differ marked.

import { Chunk } from "@codemirror/merge";
import { Text } from "@codemirror/state";
import { type Child, count, element } from "./dom.ts";

/** A longer list would slow the page, and nobody reads it. */
const MOST_PLACES = 100;

/** Past this, a comparison is still right, but no longer the shortest. */
const PATIENCE = { timeout: 500 };

export interface FileChange {
  /** It is left out for a lone file. */
  name?: string;
  /** It is left out for a file that the fix creates. */
  before?: string;
  after: string;
}

export function showChange({ name, before, after }: FileChange): Node {
  const [old, fresh] = [textOf(before ?? ""), textOf(after)];
  const chunks = Chunk.build(old, fresh, PATIENCE);
  const places = chunks
    .slice(0, MOST_PLACES)
    .map(({ fromA, endA, toA, fromB, endB, toB, changes }) => {
      const gone = changes.map((it): Span => [it.fromA, it.toA]);
      const come = changes.map((it): Span => [it.fromB, it.toB]);
      return element(
        "figure",
        "",
        element("figcaption", "", `Line ${old.lineAt(Math.min(fromA, old.length)).number}`),
        toA > fromA && side("del", old.sliceString(fromA, endA), gone),
        toB > fromB && side("ins", fresh.sliceString(fromB, endB), come),
      );
    });
  let remark =
    chunks.length > MOST_PLACES && `… and ${count(chunks.length - MOST_PLACES, "more place")}.`;
  if (before === undefined) remark = "This file is created.";
  else if (chunks.length === 0)
    remark = "The text stays. Only the way in which it is stored changes.";
  return element(
    "div",
    "change",
    name && element("h3", "", name),
    ...places,
    remark && element("p", "", remark),
  );
}

type Span = [from: number, to: number];

function textOf(text: string): Text {
  return Text.of(text.split(/\r\n?|\n/));
}

/** Some lines as they are, or as they would be. */
function side(tag: "del" | "ins", text: string, marks: Span[]): Node {
  const parts: Child[] = [];
  let done = 0;
  for (const [from, to] of marks) {
    parts.push(text.slice(done, from), to > from && element(tag, "", text.slice(from, to)));
    done = to;
  }
  const [tone, label] = tag === "del" ? ["error", "Now"] : ["clean", "After"];
  const lines = element("pre", "", ...parts, text.slice(done));
  return element("div", `side ${tone}`, element("span", "", label), lines);
}
