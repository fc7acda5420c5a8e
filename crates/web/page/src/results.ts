// The pane beside the editor: the verdict in a sentence, the findings, and what was not verified.

import { button, byId, type Child, count, element, fill, prose, tally } from "./dom.ts";
import { type Actions, card } from "./findings.ts";
import type { Project } from "./project.ts";
import type { Verdict } from "./protocol.ts";

type Tone = "clean" | "error" | "warning" | "note" | "idle";

const pane = byId("results", HTMLElement);

export function setBusy(isBusy: boolean): void {
  pane.setAttribute("aria-busy", String(isBusy));
}

export function showWelcome(): void {
  showMessage("idle", "", "");
}

/** Shows a message in place of any findings. */
export function showMessage(tone: Tone, title: string, detail: string, ...buttons: Child[]): void {
  showSummary(tone, title, detail, buttons);
  fill(byId("findings", HTMLElement));
  fill(byId("caveats", HTMLElement));
}

export function showVerdict(verdict: Verdict, project: Project, actions: Actions): void {
  if (verdict.checked === 0 && verdict.findings.length === 0) {
    const [title, detail] =
      project.type === "file"
        ? ["What kind of file is this?", "Choose one under “Check as”, and it will be checked."]
        : ["Nothing to check here", "It holds no Espanso, typy, Kintsu, Crosspack or foton files."];
    showMessage("idle", title, detail);
    return;
  }
  const [tone, detail] = toneOf(verdict);
  showSummary(tone, tally(verdict.counts) || "Nothing is wrong", detail, fixAll(verdict, actions));
  const cards = verdict.findings.map((finding) => card(finding, verdict, project, actions));
  fill(byId("findings", HTMLElement), ...cards);
  const caveats = caveatsOf(verdict, project).map((text) => element("p", "", ...prose(text)));
  fill(byId("caveats", HTMLElement), ...caveats);
}

function showSummary(tone: Tone, title: string, detail: string, buttons: Child[]): void {
  byId("welcome", HTMLElement).hidden = title !== "";
  byId("summary", HTMLElement).className = title ? tone : "unseen";
  // A screen reader speaks at each change, so an equal title is left alone.
  const heading = byId("verdict", HTMLElement);
  if (heading.textContent !== title) fill(heading, title);
  fill(byId("detail", HTMLElement), detail);
  fill(byId("fix-all", HTMLElement), ...buttons);
}

function toneOf({ counts, kind, unverified }: Verdict): [Tone, string] {
  if (counts.error) return ["error", "Mend the errors first: they stop things from working."];
  if (counts.warning) return ["warning", "No errors, but it may not do what you meant."];
  if (counts.note) return ["note", "Nothing is broken, but this is worth knowing."];
  const passes = kind ? `This ${kind.title} passes` : "These files pass";
  const isWhole = !kind && unverified.length === 0;
  return ["clean", `${passes} every check${isWhole ? "" : " that runs here"}.`];
}

function fixAll({ safeFixes, guesses }: Verdict, actions: Actions): Child[] {
  // One fix can uncover more, so they are not counted.
  const all = guesses > 0 ? "Fix all, with guesses" : "Fix all";
  return [
    safeFixes + guesses > 0 && button("primary", () => actions.fixAll(guesses > 0), all),
    safeFixes > 0 && guesses > 0 && button("", () => actions.fixAll(false), "Only the sure fixes"),
  ];
}

function caveatsOf({ unlisted, unverified }: Verdict, project: Project): string[] {
  const caveats = unverified.map(
    ({ what, advice }) =>
      `Not verified: ${what}. This page downloads nothing, runs nothing, and sees only what you ` +
      `give it. With the \`manifest\` command: ${advice}.`,
  );
  if (unlisted > 0) caveats.unshift(`Mend these to see ${count(unlisted, "more finding")}.`);
  if (project.type === "file") {
    caveats.push("This file was checked alone. Open its folder to check it with its neighbours.");
  }
  return caveats;
}
