// The controls around the editor, as they look for a project.

import { byId, tally } from "./dom.ts";
import { changesOf, isBlank, nameOf, pathsOf, type Project } from "./project.ts";
import type { Kind, Verdict } from "./protocol.ts";

export const kindMenu = byId("kind", HTMLSelectElement);
export const fileMenu = byId("file", HTMLSelectElement);

export function addKinds(kinds: Kind[]): void {
  kindMenu.append(...kinds.map(({ title, name }) => new Option(title, name)));
}

export function showProject(project: Project, lock: string | null): void {
  const isLone = project.type === "file";
  byId("name", HTMLElement).textContent = project.root || "Your text";
  byId("kind-field", HTMLElement).hidden = !isLone;
  fileMenu.hidden = isLone || pathsOf(project.files).length === 0;
  kindMenu.value = project.kind ?? "";

  byId("lock", HTMLElement).hidden = lock === null;
  byId("lock-reason", HTMLElement).textContent = lock;
  byId("unpack", HTMLElement).hidden = project.type !== "typy";

  const hasNothing = isBlank(project) || !project.files.has(project.shown);
  for (const id of ["copy", "download"]) byId(id, HTMLButtonElement).disabled = hasNothing;
  byId("clear", HTMLButtonElement).disabled = isBlank(project);
  const all = byId("download-all", HTMLButtonElement);
  all.hidden = isLone || changesOf(project).size === 0;
  all.textContent = project.archive ? "Download archive" : "Download changed files";
}

export function showMenus(project: Project, verdict: Verdict | undefined): void {
  const detected = project.kind === null ? verdict?.kind?.title : undefined;
  kindMenu.item(0)?.replaceChildren(detected ? `${detected} (detected)` : "Detect by itself");

  // The options are kept where they can be, since an open menu closes when they are replaced.
  const paths = pathsOf(project.files);
  fileMenu.length = Math.min(fileMenu.length, paths.length);
  const options = [...fileMenu.options];
  paths.forEach((path, index) => {
    const option = options[index] ?? fileMenu.appendChild(new Option());
    const counts = verdict && Object.hasOwn(verdict.files, path) && verdict.files[path];
    const label = nameOf(project, path) + (counts ? ` (${tally(counts)})` : "");
    if (option.value !== path) option.value = path;
    if (option.textContent !== label) option.textContent = label;
  });
  fileMenu.value = project.shown;
}
