// The list of findings, and the explanation of a rule.

import { button, byId, type Child, element, fill, prose } from "./dom.ts";
import { nameOf, type Project } from "./project.ts";
import type { Explanation, Finding, Place, Verdict } from "./protocol.ts";

export interface Actions {
  goTo(place: Place): void;
  fix(finding: Finding, choice: number): void;
  fixAll(withGuesses: boolean): void;
}

export function card(finding: Finding, verdict: Verdict, project: Project, actions: Actions): Node {
  const { severity, message, hint, code, withheld } = finding;
  const rule = verdict.rules[code];
  const link = (place: Place): Child => {
    const line = place.range && `line ${place.range[0].line}`;
    const name = [project.type !== "file" && nameOf(project, place.path), line].filter(Boolean);
    if (name.length === 0) return null;
    if (!project.files.has(place.path)) return element("span", "place", name.join(", "));
    return button("link place", () => actions.goTo(place), name.join(", "));
  };
  const fixes = finding.fixes.map(({ title, isGuess }, choice) =>
    button(
      "fix",
      () => actions.fix(finding, choice),
      element("span", "", ...prose(title)),
      isGuess && element("span", "guess", "a guess"),
    ),
  );
  const labels = finding.labels.map((label) =>
    element("p", "label", link(label.place), " ", element("span", "", ...prose(label.message))),
  );
  return element(
    "li",
    `finding ${severity}`,
    element(
      "div",
      "meta",
      element("span", "severity", severity),
      link(finding.place),
      rule && button("link why", () => explain(code, rule), "Explain"),
    ),
    element("p", "message", ...prose(message)),
    hint && element("p", "hint", ...prose(hint)),
    ...labels,
    fixes.length > 0 && element("div", "fixes", ...fixes),
    withheld && element("p", "label", ...prose(`no automatic fix, because ${withheld}.`)),
  );
}

function explain(code: string, { summary, why, example }: Explanation): void {
  const sample = (title: string, className: string, text: string): Child =>
    element("figure", className, element("figcaption", "", title), element("pre", "", text));
  fill(byId("rule-title", HTMLElement), ...prose(summary));
  fill(
    byId("rule-body", HTMLElement),
    element("p", "", ...prose(why)),
    example && sample("Wrong", "error", example[0]),
    example && sample("Right", "clean", example[1]),
  );
  fill(byId("rule-code", HTMLElement), code);
  byId("rule", HTMLDialogElement).showModal();
}
