// The controls around the editor, as they look for a project.

import { countsOf, reachOf } from "./coverage.ts";
import { button, byId, element, fill, prose, setEnabled, tally } from "./dom.ts";
import { isBlank, nameOf, pathsOf } from "./project.ts";
import type { Kind, Reach, Verdict } from "./protocol.ts";
import type { Tab } from "./tab.ts";

const REACHES: Record<Reach, string> = {
  checked: "checked",
  alone: "checked alone",
  doubtful: "not checked",
  unread: "not checked",
};

export const kindMenu = byId("kind", HTMLSelectElement);
export const fileMenu = byId("file", HTMLSelectElement);

export function addKinds(kinds: Kind[]): void {
  kindMenu.append(...kinds.map(({ title, name }) => new Option(title, name)));
}

export function showControls(tab: Tab): void {
  const { project, decoded, text, history } = tab;
  const isLone = project.type === "file";
  byId("name", HTMLElement).textContent = tab.title;
  byId("kind-field", HTMLElement).hidden = !isLone || !decoded.isText;
  fileMenu.hidden = isLone || pathsOf(project.files).length === 0;
  kindMenu.value = tab.kind ?? "";

  byId("lock", HTMLElement).hidden = text.lock === null;
  byId("lock-reason", HTMLElement).textContent = text.lock;
  byId("unpack", HTMLElement).hidden = project.type !== "typy";

  setEnabled("undo", history.peek("undo") !== undefined);
  setEnabled("redo", history.peek("redo") !== undefined);
  setEnabled("clear", !isBlank(project));
  // Text that is only shown may be garbled, and must not find its way back into a file.
  setEnabled("copy", decoded.text !== "" && decoded.lock === null);
  setEnabled("download", !isBlank(project) && tab.content !== undefined);
}

/** Says of each file whether it was checked, and whether it has changed. */
export function showFiles(tab: Tab, verdict: Verdict | undefined): void {
  const { project, shown } = tab;
  const detected = tab.kind === null ? verdict?.kind?.title : undefined;
  kindMenu.item(0)?.replaceChildren(detected ? `${detected} (detected)` : "Detect by itself");

  const unsaved = new Set(tab.unsaved);
  const reach = (path: string) => REACHES[verdict ? reachOf(path, project, verdict) : "unread"];
  const isChanged = (path: string) => project.files.get(path) !== project.original.get(path);

  // The options are kept where they can be, since an open menu closes when they are replaced.
  const paths = pathsOf(project.files);
  fileMenu.length = Math.min(fileMenu.length, paths.length);
  const options = [...fileMenu.options];
  const added = new DocumentFragment();
  paths.forEach((path, index) => {
    const option = options[index] ?? added.appendChild(new Option());
    const state = (verdict && tally(countsOf(path, verdict))) || reach(path);
    const label = `${nameOf(project, path)} (${state}${isChanged(path) ? ", changed" : ""})`;
    if (option.value !== path) option.value = path;
    if (option.textContent !== label) option.textContent = label;
  });
  fileMenu.append(added);
  fileMenu.value = shown;

  let change = isChanged(shown) ? "Changed." : "Not changed.";
  if (unsaved.has(shown)) change = "Changed on this page only: copy or download it.";
  const state = byId("state", HTMLElement);
  state.hidden = isBlank(project) || tab.content === undefined;
  fill(state, ...prose(`${reach(shown)}. ${change}`));
}

export interface TabActions {
  switchTo(tab: Tab): void;
  close(tab: Tab): void;
}

/** Lists what is open beside the thing that is shown. */
export function showOthers(others: Tab[], actions: TabActions): void {
  const entry = (tab: Tab): Node => {
    const { title } = tab;
    const name = tab.unsaved.length > 0 ? `${title} (not saved)` : title;
    const close = button("quiet", () => actions.close(tab), "×");
    close.ariaLabel = `Close ${title}`;
    return element(
      "span",
      "other",
      button("", () => actions.switchTo(tab), name),
      close,
    );
  };
  const bar = fill(byId("others", HTMLElement), "Still open:", ...others.map(entry));
  bar.hidden = others.length === 0;
}
