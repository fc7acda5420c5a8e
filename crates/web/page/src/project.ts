// What the user has opened. A project never changes: an edit makes a new one, so undo is simple.

import type { Bytes, Decoded, Files, Subject } from "./protocol.ts";

export interface Project {
  /** A `.typy` is checked as the archive that it is. Its files can be edited once it is unpacked. */
  readonly type: "file" | "folder" | "typy" | "unpacked";
  /** What the user calls it. */
  readonly title: string;
  /** The path of the file, or of the folder that holds all the files. It is empty if there is none. */
  readonly root: string;
  readonly files: Files;
  /** The files as they were opened. */
  readonly original: Files;
  /** The archive that they came from. */
  readonly archive?: Bytes;
}

/** The text of each content that has been shown. */
export const texts = new WeakMap<Bytes, Decoded>();

export function encode(decoded: Decoded): Bytes {
  return new TextEncoder().encode((decoded.hasMark ? "\uFEFF" : "") + decoded.text);
}

export function ofFile(name: string, content: Bytes): Project {
  const files = new Map([[name, content]]);
  return { type: "file", title: name || "Your text", root: name, files, original: files };
}

export function ofText(text: string): Project {
  const decoded = { text, hasMark: false, isText: true, lock: null };
  const content = encode(decoded);
  // Short text needs no worker, so it shows at once, even before the checker has loaded.
  if (text.length < 1_000_000) texts.set(content, decoded);
  return ofFile("", content);
}

/** Several files. Unless one folder holds them all, they go by `title` and have no root. */
export function ofFiles(files: Files, title: string): Project {
  const tops = new Set([...files.keys()].map((path) => /^([^/]+)\//.exec(path)?.[1] ?? ""));
  const [root = ""] = tops.size === 1 ? tops : [];
  return { type: "folder", title: root || title, root, files, original: files };
}

export function withChanges(project: Project, changes: Files): Project {
  const files = new Map(project.files);
  for (const [path, content] of changes) {
    // A letter that was typed and deleted is no change.
    const original = project.original.get(path);
    const isBack = original !== undefined && texts.has(original) && isSame(original, content);
    files.set(path, isBack ? original : content);
  }
  return { ...project, files };
}

export function isSame(a: Bytes, b: Bytes | undefined): boolean {
  return a === b || (a.length === b?.length && a.every((byte, index) => byte === b[index]));
}

/** The files of `after` that `before` lacks, or has with another content. */
export function differing(before: Files, after: Files): Files {
  return new Map([...after].filter(([path, content]) => before.get(path) !== content));
}

export function changesOf({ files, original }: Project): Files {
  return differing(original, files);
}

/** The paths that are no folders, in order. */
export function pathsOf(files: Files): string[] {
  return [...files.keys()].filter((path) => !path.endsWith("/")).sort();
}

/** The file to show, while nothing speaks for another. */
export function firstPath({ files, root }: Project): string {
  const paths = pathsOf(files);
  const first = (pattern: RegExp) => paths.find((path) => pattern.test(path));
  return first(/(^|\/)base\.yml$/) ?? first(/\.(ya?ml|toml|json)$/) ?? paths[0] ?? root;
}

export function isPasted(project: Project): boolean {
  return project.type === "file" && project.root === "";
}

export function isBlank(project: Project): boolean {
  return isPasted(project) && project.files.get("")?.length === 0;
}

/** What to call `path` among the files of `project`. */
export function nameOf(project: Project, path: string): string {
  if (path.startsWith(`${project.root}/`)) return path.slice(project.root.length + 1);
  return path || project.title;
}

export function baseName(path: string): string {
  return path.replace(/.*\//, "");
}

export function sizeOf(files: Files): number {
  return [...files.values()].reduce((sum, content) => sum + content.length, 0);
}

export function toCheck(project: Project, kind: string | null): [Files, Subject] {
  const { type, root, files, archive } = project;
  if (type === "file") return [files, { type, path: root, kind }];
  if (type === "unpacked") return [files, { type }];
  const checked = type === "typy" && archive ? new Map([[root, archive]]) : files;
  return [checked, { type: "whole", path: root }];
}
