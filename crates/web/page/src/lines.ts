// CodeMirror forgets how each line ended, so its edits are repeated on the text as it is stored.

import type { ChangeSet, Text } from "@codemirror/state";

/** Makes `changes` in `stored`, which the editor showed as `shown`. New lines end as the first does. */
export function applyChanges(stored: string, shown: Text, changes: ChangeSet): string {
  const ends = [...stored.matchAll(/\r\n?|\n/g)];
  const offsetOf = (position: number): number => {
    const line = shown.lineAt(position);
    const above = ends[line.number - 2];
    return (above ? above.index + above[0].length : 0) + position - line.from;
  };
  let [result, done] = ["", 0];
  changes.iterChanges((from, to, _from, _to, inserted) => {
    result += stored.slice(done, offsetOf(from));
    result += inserted.sliceString(0, inserted.length, ends[0]?.[0] ?? "\n");
    done = offsetOf(to);
  });
  return result + stored.slice(done);
}

/** One change that makes `after` of `before`, and leaves alone what both start and end with. */
export function difference(before: string, after: string) {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}
