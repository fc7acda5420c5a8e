// Hands the result back to the user, and says what to do with it.

import type { Checker } from "./checker.ts";
import { count } from "./dom.ts";
import { baseName, changesOf, isPasted, nameOf, type Project, texts } from "./project.ts";
import type { Bytes, Files } from "./protocol.ts";
import type { Tab } from "./tab.ts";

export async function copy(tab: Tab): Promise<string> {
  const { project, shown, content, decoded } = tab;
  if (!isSecureContext) throw new Error("this page is not served over HTTPS; download it instead");
  await navigator.clipboard.writeText(decoded.text);
  if (content) tab.markSaved(new Map([[shown, content]]));
  if (!isPasted(project)) {
    return `Copied. Paste it over all the text in your \`${nameOf(project, shown)}\`, and save that.`;
  }
  const caution = hasGainedHeading(project, decoded.text)
    ? " If your file has a line `matches:` already, leave that line out, and line the dash up with your other snippets."
    : "";
  return `Copied. Put it in place of the part of your file that you pasted here.${caution}`;
}

/** Whether a match was pasted alone, and a fix has made a whole file of it. */
function hasGainedHeading({ original }: Project, text: string): boolean {
  const content = original.get("");
  const pasted = (content && texts.get(content)?.text) ?? "";
  return /^matches:/m.test(text) && !/^matches:/m.test(pasted);
}

/** Downloads every change: an archive whole, one file by itself, and several as a ZIP. */
export async function download(tab: Tab, usualName: string, checker: Checker): Promise<string> {
  const { project, shown } = tab;
  const { type, title, files, archive } = project;
  const changes = changesOf(project);
  let advice = "";
  if (type === "unpacked") {
    send(title, await checker.run("pack", undefined, files));
  } else if (archive) {
    send(title, changes.size > 0 ? await checker.run("pack", archive, changes) : archive);
  } else if (changes.size > 1) {
    send(`${project.root || "files"}-changes.zip`, await checker.run("pack", undefined, changes));
    advice = `It is a ZIP of the ${count(changes.size, "changed file")}.`;
  } else {
    const [path = shown] = changes.keys();
    send(baseName(path) || usualName, contentOf(files, path));
    advice = isPasted(project)
      ? "It holds only the text that is here. If that is part of a file, use Copy instead."
      : `Put it in place of your \`${nameOf(project, path)}\`.`;
  }
  tab.markSaved(changes);
  return `Downloaded. ${advice}`;
}

function contentOf(files: Files, path: string): Bytes {
  const content = files.get(path);
  if (!content) throw new Error("there is no file");
  return content;
}

function send(name: string, content: Bytes): void {
  const link = document.createElement("a");
  // With any other type, a browser may add an extension of its own.
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
