// Hands the result back to the user.

import type { Checker } from "./checker.ts";
import { changesOf, type Project } from "./project.ts";
import type { Bytes } from "./protocol.ts";

/** The contents that have been copied or downloaded. */
const saved = new WeakSet<Bytes>();

export function hasUnsaved(project: Project): boolean {
  return [...changesOf(project).values()].some((it) => it.length > 0 && !saved.has(it));
}

export async function copy(content: Bytes, text: string): Promise<void> {
  if (!isSecureContext) throw new Error("this page is not served over HTTPS; download it instead");
  await navigator.clipboard.writeText(text);
  saved.add(content);
}

export function download(name: string, content: Bytes): void {
  const link = document.createElement("a");
  // With any other type, a browser may add an extension of its own.
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  saved.add(content);
}

/** Downloads an archive with its changes, or a ZIP of the files that have changed in a folder. */
export async function downloadAll(project: Project, checker: Checker): Promise<void> {
  const { archive, root } = project;
  const changes = [...changesOf(project)];
  const start = archive?.prefix.length ?? 0;
  const members = new Map(changes.map(([path, content]) => [path.slice(start), content]));
  const packed = await checker.run("pack", archive?.content, members);
  download(archive?.name ?? `${root}-changes.zip`, packed);
  for (const [, content] of changes) saved.add(content);
}
