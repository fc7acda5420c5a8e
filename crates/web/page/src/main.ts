// Connects the page's controls to the app.

import { App } from "./app.ts";
import { Checker } from "./checker.ts";
import { button, byId, fill } from "./dom.ts";
import { EXAMPLES } from "./examples.ts";
import * as intake from "./intake.ts";
import { load } from "./load.ts";
import { isBlank, ofText, type Project } from "./project.ts";
import * as save from "./save.ts";
import { attempt, say } from "./toast.ts";
import { addKinds, fileMenu, kindMenu } from "./toolbar.ts";

const module = load().catch(() => {
  throw new Error("the checker did not load; reload the page, or try a newer browser");
});
const checker = new Checker(module);
const app = new App(checker);

function open(get: () => Project | Promise<Project>): void {
  attempt("That was not opened", async () => app.open(await get()));
}

function openText(text: string, kind: string | null = null): void {
  open(() => ({ ...ofText(text), kind }));
}

function openItems(items: intake.Item[] | Promise<intake.Item[]>): void {
  open(async () => intake.open(await items, checker));
}

function onClick(id: string, act: () => void): void {
  byId(id, HTMLButtonElement).onclick = act;
}

function connectOpening(): void {
  for (const id of ["open-file", "open-folder"]) {
    const input = byId(`${id}-input`, HTMLInputElement);
    onClick(id, () => input.click());
    input.onchange = () => {
      if (input.files) openItems(intake.chosen(input.files));
      // The same file can then be chosen again.
      input.value = "";
    };
  }
  onClick("clear", () => {
    openText("");
    app.editor.focus();
  });
  onClick("unpack", () => {
    const { archive } = app.project;
    if (archive) open(() => intake.unpacked(archive, checker));
  });
  const examples = EXAMPLES.map(([title, text]) => {
    const start = (): void => {
      openText(text);
      byId("summary", HTMLElement).focus({ preventScroll: true });
    };
    return button("", start, title);
  });
  fill(byId("examples", HTMLElement), ...examples);
}

/** These listeners capture, so that they come before the editor's own. */
function connectPasteAndDrop(): void {
  const take = (event: Event): void => {
    event.preventDefault();
    event.stopPropagation();
  };
  const onPaste = (event: ClipboardEvent): void => {
    const { clipboardData: data } = event;
    const text = data?.getData("text/plain");
    const isInEditor = byId("editor", HTMLElement).contains(document.activeElement);
    const replacesAll = app.project.root === "" && isInEditor && app.editor.isAllSelected;
    if (text && (isBlank(app.project) || replacesAll)) {
      // The editor would change its line ends.
      take(event);
      openText(text, app.project.kind);
    } else if (!text && data?.files.length) {
      take(event);
      openItems(intake.dropped(data));
    }
  };
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    take(event);
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") openItems(intake.dropped(event.dataTransfer));
  };
  addEventListener("paste", onPaste, true);
  for (const type of ["dragover", "dragleave", "drop"] as const)
    addEventListener(type, onDrag, true);
}

function connectUndo(): void {
  onClick("undo", () => app.move("undo"));
  onClick("redo", () => app.move("redo"));
  addEventListener("keydown", (event) => {
    // A keyboard without Latin letters has them in `code` alone.
    const key = /^[a-z]$/i.test(event.key) ? `Key${event.key.toUpperCase()}` : event.code;
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !/^Key[YZ]$/.test(key)) return;
    event.preventDefault();
    app.move(key === "KeyY" || event.shiftKey ? "redo" : "undo");
  });
  // This comes from the browser's own Edit menu.
  addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history")) return;
    event.preventDefault();
    app.move(event.inputType === "historyUndo" ? "undo" : "redo");
  });
}

function connectSaving(): void {
  onClick("copy", () => {
    attempt("Nothing was copied", async () => {
      if (!app.content || !app.text.text) throw new Error("there is no text to show");
      await save.copy(app.content, app.text.text);
      say("Copied. Paste it over all the text in your file, and save that.");
    });
  });
  onClick("download", () => {
    const name = app.project.shown.replace(/.*\//, "") || app.verdict?.kind?.fileName;
    if (app.content) save.download(name ?? "text.txt", app.content);
  });
  onClick("download-all", () => {
    attempt("Nothing was downloaded", () => save.downloadAll(app.project, checker));
  });
  addEventListener("beforeunload", (event) => {
    if (save.hasUnsaved(app.project)) event.preventDefault();
  });
}

connectOpening();
connectPasteAndDrop();
connectUndo();
connectSaving();
kindMenu.onchange = () => app.chooseKind(kindMenu.value || null);
fileMenu.onchange = () => attempt("That file cannot be shown", () => app.showFile(fileMenu.value));
onClick("rule-close", () => byId("rule", HTMLDialogElement).close());
attempt("Nothing can be checked", async () => addKinds(await checker.run("kinds")));
