// Which files a verdict is about.

import { pathsOf, type Project } from "./project.ts";
import type { Counts, Reach, Verdict } from "./protocol.ts";

export function reachOf(path: string, project: Project, verdict: Verdict): Reach {
  // An archive is checked as a whole.
  return entryOf(project.type === "typy" ? project.root : path, verdict)?.reach ?? "unread";
}

export function countsOf(path: string, verdict: Verdict): Counts {
  return entryOf(path, verdict)?.counts ?? {};
}

/** The paths of the project's files, by how far each was checked. */
export function byReach(project: Project, verdict: Verdict): Record<Reach, string[]> {
  const all: Record<Reach, string[]> = { checked: [], alone: [], doubtful: [], unread: [] };
  for (const path of pathsOf(project.files)) all[reachOf(path, project, verdict)].push(path);
  return all;
}

function entryOf(path: string, { files }: Verdict): Verdict["files"][string] | undefined {
  return Object.hasOwn(files, path) ? files[path] : undefined;
}
