// Colours YAML a line at a time. CodeMirror's own parser overflows the stack on deep nesting, and
// after a slip it colours the rest of the file wrongly.

import type { StreamParser } from "@codemirror/language";

interface State {
  /** Where the line's key starts, once that has been passed. */
  key: number | null;
  /** Lines that are indented further than this are a block of text. */
  block: number;
}

export const yaml: StreamParser<State> = {
  startState: () => ({ key: null, block: Infinity }),
  token(stream, state) {
    if (stream.sol()) {
      if (stream.indentation() > state.block && stream.match(/^.+/)) return "string";
      if (stream.string.trim()) state.block = Infinity;
      state.key = null;
    }
    if (stream.eatSpace() || stream.match(/^[-:](?!\S)/)) return null;
    if (stream.match(/^#.*/)) return "comment";
    if (state.key === null && stream.match(/^[\w-]+(?=:(?!\S))/)) {
      state.key = stream.start;
      return "propertyName";
    }
    if (state.key !== null && stream.match(/^[|>][-+\d]*(?=\s*(#|$))/)) {
      state.block = state.key;
      return null;
    }
    if (!stream.match(/^("[^"]*"|'[^']*'|\S)\S*/)) stream.next();
    return "string";
  },
};
