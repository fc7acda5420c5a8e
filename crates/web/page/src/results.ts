// The pane beside the editor: the verdict in a sentence, the findings, and what was not verified.

import { byReach } from "./coverage.ts";
import { button, byId, type Child, count, element, fill, prose, tally } from "./dom.ts";
import { type Actions, card } from "./findings.ts";
import { nameOf, type Project } from "./project.ts";
import type { Reach, Verdict } from "./protocol.ts";
import type { Tab } from "./tab.ts";

/** How many files are named in a list of those that were not checked. */
const MOST_NAMED = 50;
const FEW = 3;

type Tone = "clean" | "error" | "warning" | "note" | "idle";

type Coverage = Record<Reach, string[]>;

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

export function showVerdict(verdict: Verdict, tab: Tab, actions: Actions): void {
  const { project } = tab;
  const coverage = byReach(project, verdict);
  const unchecked = listUnchecked(coverage, project, actions);
  if (verdict.checked === 0 && verdict.findings.length === 0) {
    showMessage("idle", ...whyNothingWasChecked(tab));
    fill(byId("caveats", HTMLElement), ...unchecked);
    return;
  }
  const caveats = caveatsOf(verdict, project, coverage);
  const isWhole = project.type !== "file" && caveats.length === 0 && unchecked.length === 0;
  const [tone, title, advice] = summaryOf(verdict, isWhole);
  const detail = [advice, scopeOf(verdict, project, coverage)].filter(Boolean).join(" ");
  showSummary(
    unchecked.length > 0 && tone === "clean" ? "idle" : tone,
    title,
    detail,
    fixAll(verdict, actions),
  );
  const cards = verdict.findings.map((finding) => card(finding, verdict, project, actions));
  fill(byId("findings", HTMLElement), ...cards);
  const paragraphs = caveats.map((text) => element("p", "", ...prose(text)));
  fill(byId("caveats", HTMLElement), ...unchecked, ...paragraphs);
}

function whyNothingWasChecked({ project, decoded }: Tab): [title: string, detail: string] {
  if (project.type !== "file") {
    return [
      "Nothing was checked",
      "No file here is plainly one of Espanso, typy, Kintsu, Crosspack or foton.",
    ];
  }
  if (!decoded.isText) {
    return [
      "This is not a text file",
      "If your snippets are in a document, copy their text and paste it here.",
    ];
  }
  return ["What kind of file is this?", "Choose one under “Check as”, and it will be checked."];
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

/** Only a check that has seen all there is may say that nothing is wrong. */
function summaryOf({ counts }: Verdict, isWhole: boolean): [Tone, title: string, advice: string] {
  const title = tally(counts);
  if (counts.error)
    return ["error", title, "Mend the errors first: they stop things from working."];
  if (counts.warning) return ["warning", title, "It may not do what you meant."];
  if (counts.note) return ["note", title, "This is worth knowing."];
  return ["clean", isWhole ? "Nothing is wrong" : "No mistakes found", ""];
}

function scopeOf({ kind, counts }: Verdict, { type }: Project, coverage: Coverage): string {
  if (kind) {
    const advice = "Open its folder to check it with your other files.";
    return counts.error ? "" : `This ${kind.title} was checked alone. ${advice}`;
  }
  if (type === "typy")
    return counts.error
      ? "To mend them, click “Unpack to edit”."
      : "The archive was checked as it is.";
  if (type === "unpacked")
    return "This is about the archive that Download makes: use that in place of yours.";
  const checked = coverage.checked.length + coverage.alone.length;
  const others = coverage.doubtful.length + coverage.unread.length;
  const were = (number: number) => (number === 1 ? "was" : "were");
  const rest = others > 0 ? `, and ${others.toLocaleString("en")} ${were(others)} not` : "";
  return `${count(checked, "file")} ${were(checked)} checked${rest}.`;
}

function fixAll({ safeFixes, guesses }: Verdict, actions: Actions): Child[] {
  if (safeFixes + guesses === 0) return [];
  if (guesses === 0)
    return [button("primary", () => actions.repairs.apply({ withGuesses: false }), "Fix all")];
  // One fix can uncover more, so they are not counted.
  const [all, title] = [{ withGuesses: true }, "Fix all, with guesses"];
  return [
    button("primary", () => actions.repairs.apply(all), title),
    button("", () => actions.repairs.preview(all, title), "Show the changes"),
    safeFixes > 0 &&
      button("", () => actions.repairs.apply({ withGuesses: false }), "Only the sure fixes"),
  ];
}

/** Names the files that may be ours and were not checked, each with a way to check it. */
function listUnchecked({ doubtful }: Coverage, project: Project, actions: Actions): Node[] {
  if (doubtful.length === 0 || project.type === "file") return [];
  const entry = (path: string): Node => {
    const open = button("link", () => actions.openAlone(path), "Check it alone");
    return element("li", "", element("code", "", nameOf(project, path)), " ", open);
  };
  const more = doubtful.length - MOST_NAMED;
  const list = element(
    "details",
    "unchecked",
    element(
      "summary",
      "",
      `Not checked: ${count(doubtful.length, "file")} that nothing here loads`,
    ),
    element(
      "ul",
      "",
      ...doubtful.slice(0, MOST_NAMED).map(entry),
      more > 0 && element("li", "", `and ${count(more, "more file")}`),
    ),
  );
  // Each installed package has two such files, and those would push all else out of sight.
  list.open = doubtful.length <= FEW;
  return [list];
}

function caveatsOf(
  { kind, unlisted, unverified }: Verdict,
  project: Project,
  { alone }: Coverage,
): string[] {
  const caveats = unverified.map(
    ({ what, advice }) =>
      `Not verified: ${what}. This page downloads nothing, runs nothing, and sees only what you ` +
      `give it. With the \`manifest\` command: ${advice}.`,
  );
  if (unlisted > 0) caveats.unshift(`Mend these to see ${count(unlisted, "more finding")}.`);
  const ending = kind && /\.\w+$/.exec(kind.fileName)?.[0];
  if (ending && project.root && !project.root.replace(/\.yaml$/, ".yml").endsWith(ending)) {
    caveats.push(
      `Such a file is read only if its name ends in \`${ending}\`, and this one's does not.`,
    );
  }
  if (project.type === "folder" && project.root === "") {
    caveats.push(
      "These files came without their folder. Open that to check all that goes with them.",
    );
  } else if (project.type !== "file" && alone.length > 0) {
    caveats.push(
      `Checked alone: ${count(alone.length, "file")} outside any package or Espanso folder.`,
    );
  }
  return caveats;
}
