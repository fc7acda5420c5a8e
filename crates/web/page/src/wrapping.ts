// A line that wraps goes on below its own indentation, which has a meaning in YAML.

import { Decoration, EditorView, MatchDecorator, ViewPlugin } from "@codemirror/view";

const indents = new MatchDecorator({
  // A deeper one would leave no room on a phone.
  regexp: /^ {1,12}/g,
  decorate(add, from, to) {
    add(from, from, Decoration.line({ attributes: { style: `--hang: ${to - from + 2}ch` } }));
  },
});

const hanging = ViewPlugin.define(
  (view) => ({
    marks: indents.createDeco(view),
    update({ docChanged, viewportChanged }) {
      if (docChanged || viewportChanged) this.marks = indents.createDeco(view);
    },
  }),
  { decorations: ({ marks }) => marks },
);

export const wrapping = [EditorView.lineWrapping, hanging];
