// Connects the page's controls to the app.

import { App } from "./app.ts";
import { Checker } from "./checker.ts";
import * as dialog from "./dialog.ts";
import { button, byId, fill } from "./dom.ts";
import { EXAMPLES } from "./examples.ts";
import * as intake from "./intake.ts";
import { load } from "./load.ts";
import { attempt } from "./notice.ts";
import { Opening } from "./opening.ts";
import { isBlank, isPasted, ofText } from "./project.ts";
import * as save from "./save.ts";
import { addKinds, fileMenu, kindMenu } from "./toolbar.ts";

const module = load().catch(() => {
  throw new Error("the checker did not load; reload the page, or try a newer browser");
});
const checker = new Checker(module);
const app = new App(checker);

function openDrop(transfer: DataTransfer): void {
  app.open(async (opening) =>
    intake.open(await intake.dropped(transfer, opening), checker, opening),
  );
}

function onClick(id: string, act: () => void): void {
  const control = byId(id, HTMLButtonElement);
  control.onclick = () => {
    if (control.ariaDisabled !== "true") act();
  };
}

/** Whether keys and pastes are meant for a dialog or a field, and not for the user's file. */
function isElsewhere(): boolean {
  return dialog.isOpen() || document.activeElement?.matches("input, textarea") === true;
}

function connectOpening(): void {
  for (const id of ["open-file", "open-folder"]) {
    const input = byId(`${id}-input`, HTMLInputElement);
    onClick(id, () => input.click());
    input.onchange = () => {
      const items = input.files ? intake.chosen(input.files) : [];
      app.open((opening) => intake.open(items, checker, opening));
      // The same file can then be chosen again.
      input.value = "";
    };
  }
  onClick("clear", () => {
    app.clear();
    app.editor.focus();
  });
  onClick("unpack", () => {
    const { title, archive } = app.tab.project;
    if (archive) app.open(() => intake.unpack(title, archive, checker));
  });
  onClick("cancel", () => Opening.cancel());
  const examples = EXAMPLES.map(([title, text]) => {
    const start = (): void => {
      app.open(() => ofText(text));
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
    if (!data || isElsewhere()) return;
    const [text, { project }] = [data.getData("text/plain"), app.tab];
    const isInEditor = byId("editor", HTMLElement).contains(document.activeElement);
    const replacesAll = isBlank(project) || (isPasted(project) && app.editor.isAllSelected);
    if (text && (replacesAll || !isInEditor)) {
      // The editor would change its line ends.
      take(event);
      app.paste(text);
    } else if (!text && data.files.length > 0) {
      take(event);
      openDrop(data);
    }
  };
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    take(event);
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") openDrop(event.dataTransfer);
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
    if (isElsewhere()) return;
    event.preventDefault();
    app.move(key === "KeyY" || event.shiftKey ? "redo" : "undo");
  });
  // This comes from the browser's own Edit menu.
  addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history")) return;
    event.preventDefault();
    if (!isElsewhere()) app.move(event.inputType === "historyUndo" ? "undo" : "redo");
  });
}

function connectSaving(): void {
  onClick("copy", () => {
    attempt("Nothing was copied", async () => app.showSaved(await save.copy(app.tab)));
  });
  onClick("download", () => {
    attempt("Nothing was downloaded", async () => {
      const usualName = app.verdict?.kind?.fileName ?? "text.txt";
      app.showSaved(await save.download(app.tab, usualName, checker));
    });
  });
  addEventListener("beforeunload", (event) => {
    if (app.hasUnsaved) event.preventDefault();
  });
}

connectOpening();
connectPasteAndDrop();
connectUndo();
connectSaving();
kindMenu.onchange = () => app.chooseKind(kindMenu.value || null);
fileMenu.onchange = () => attempt("That file cannot be shown", () => app.showFile(fileMenu.value));
// A browser that cannot run this script leaves the warning in place.
byId("too-old", HTMLElement).hidden = "DecompressionStream" in window;
attempt("Nothing can be checked", async () => addKinds(await checker.run("kinds")));
