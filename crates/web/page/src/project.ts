// What the user has opened. A project never changes: an edit makes a new one, so undo is simple.

import type { Bytes, Decoded, Files, Subject } from "./protocol.ts";

export interface Project {
  /** A `.typy` is checked as the archive that it is, so its files can only be read. */
  readonly type: "file" | "folder" | "typy";
  /** The path of the file, or that which all the files lie below. */
  readonly root: string;
  readonly files: Files;
  /** The files as they were opened. */
  readonly original: Files;
  /** The file in the editor. */
  readonly shown: string;
  /** The kind that the user chose for a lone file. */
  readonly kind: string | null;
  readonly archive?: Archive;
}

export interface Archive {
  readonly name: string;
  readonly content: Bytes;
  /** What was put before the path of each member. */
  readonly prefix: string;
}

/** The text of each content that has been shown. */
export const texts = new WeakMap<Bytes, Decoded>();

export function encode(decoded: Decoded): Bytes {
  return new TextEncoder().encode((decoded.hasMark ? "\uFEFF" : "") + decoded.text);
}

export function ofFile(name: string, content: Bytes): Project {
  return { ...ofFolder(name, new Map([[name, content]])), type: "file", shown: name };
}

export function ofText(text: string): Project {
  const decoded = { text, hasMark: false, lock: null };
  const content = encode(decoded);
  // Short text needs no worker, so it shows at once, even before the checker has loaded.
  if (text.length < 1_000_000) texts.set(content, decoded);
  return ofFile("", content);
}

export function ofFolder(root: string, files: Files): Project {
  const shown = pathsOf(files).find((path) => /\.(ya?ml|toml|json)$/.test(path));
  return {
    type: "folder",
    root,
    files,
    original: files,
    shown: shown ?? pathsOf(files)[0] ?? root,
    kind: null,
  };
}

export function withChanges(project: Project, changes: Files): Project {
  return { ...project, files: new Map([...project.files, ...changes]) };
}

export function changesOf({ files, original }: Project): Files {
  return new Map([...files].filter(([path, content]) => original.get(path) !== content));
}

/** The paths that are no folders, in order. */
export function pathsOf(files: Files): string[] {
  return [...files.keys()].filter((path) => !path.endsWith("/")).sort();
}

export function isBlank(project: Project): boolean {
  return project.root === "" && project.files.get("")?.length === 0;
}

/** What to call `path` among the files of `project`. */
export function nameOf(project: Project, path: string): string {
  return path.startsWith(`${project.root}/`) ? path.slice(project.root.length + 1) : path;
}

export function toCheck({ type, root, files, kind, archive }: Project): [Files, Subject] {
  if (type === "file") return [files, { type: "file", path: root, kind }];
  const checked = type === "typy" && archive ? new Map([[root, archive.content]]) : files;
  return [checked, { type: "whole", path: root }];
}
