// What the page and its worker say to each other. The Rust crate writes these shapes.

export type Bytes = Uint8Array<ArrayBuffer>;

/** Contents by path. A path that ends in `/` is a folder, and pasted text has the empty path. */
export type Files = ReadonlyMap<string, Bytes>;

export type Subject =
  | { type: "whole"; path: string }
  | { type: "unpacked" }
  | { type: "file"; path: string; kind: string | null };

export interface Kind {
  name: string;
  title: string;
  fileName: string;
}

export interface Decoded {
  /** With its line ends as they are stored. */
  text: string;
  /** Whether a byte-order mark stands before it. */
  hasMark: boolean;
  /** Whether it is no picture, archive or the like. */
  isText: boolean;
  /** Why it may not be edited. */
  lock: string | null;
}

export type Severity = "error" | "warning" | "note";
export type Counts = Partial<Record<Severity, number>>;

/** Both count from 1. */
export interface Point {
  line: number;
  column: number;
}

export interface Place {
  path: string;
  range: [Point, Point] | null;
}

export interface Finding {
  index: number;
  code: string;
  severity: Severity;
  message: string;
  hint: string | null;
  place: Place;
  labels: { message: string; place: Place }[];
  fixes: { title: string; isGuess: boolean }[];
  /** Why there is no fix. */
  withheld: string | null;
}

export interface Explanation {
  summary: string;
  why: string;
}

/** How far a file was checked. One that is `doubtful` was not, although it may be ours. */
export type Reach = "checked" | "alone" | "doubtful" | "unread";

export interface Verdict {
  kind: Kind | null;
  /** How many packages or lone files were checked. */
  checked: number;
  counts: Counts;
  files: Record<string, { reach: Reach; counts: Counts }>;
  findings: Finding[];
  unlisted: number;
  safeFixes: number;
  guesses: number;
  unverified: { what: string; advice: string }[];
  rules: Record<string, Explanation>;
}

/** What to type to set off the match on one line. */
export interface Sample {
  keys: string;
  line: number;
}

/** What the user has done in the box. U+0008 among the keys is Backspace. */
export interface Typed {
  keys: string;
  picks: number[];
  values: [name: string, value: string][];
  system: string | null;
}

export interface Remark {
  text: string;
  place: Place | null;
}

export interface Question {
  name: string;
  label: string;
  kind: "field" | "choice" | "clipboard" | "shell" | "script";
  options: string[];
  default: string | null;
  isMultiline: boolean;
}

/** What Espanso makes of it. */
export interface Outcome {
  /** The text on either side of the cursor. */
  before: string;
  after: string;
  /** Whether Espanso would take no further key. */
  hasStopped: boolean;
  fired: Remark | null;
  chooser: Remark[] | null;
  failure: Remark | null;
  misses: Remark[];
  caveats: Remark[];
  questions: Question[];
}

/** What the worker can do. */
export interface Tasks {
  kinds(): Kind[];
  decode(content: Bytes): Decoded;
  check(removed: string[], changed: Files, subject: Subject): Verdict;
  fix(finding: number, choice: number): Files;
  fixAll(withGuesses: boolean): Files;
  /** It is `null` for a file that is not Espanso's. */
  samples(path: string): Sample[] | null;
  typeKeys(path: string, typed: Typed): Outcome;
  unpack(archive: Bytes): Files;
  pack(original: Bytes | undefined, changes: Files): Bytes;
}

export interface Request {
  task: keyof Tasks;
  inputs: unknown[];
}

export type Reply =
  { type: "done"; value: unknown } | { type: "refused"; reason: string } | { type: "crashed" };
