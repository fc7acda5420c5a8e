// One finding in the list.

import { button, type Child, element, prose } from "./dom.ts";
import { nameOf, type Project } from "./project.ts";
import type { Finding, Place, Verdict } from "./protocol.ts";
import type { Repairs } from "./repairs.ts";

export interface Actions {
  readonly repairs: Repairs;
  goTo(place: Place): void;
  openAlone(path: string): void;
}

/** Such as "base.yml, line 3", which leads there. */
export function linkTo(place: Place, project: Project, goTo: (place: Place) => void): Child {
  const line = place.range && `line ${place.range[0].line}`;
  const name = [project.type !== "file" && nameOf(project, place.path), line].filter(Boolean);
  if (name.length === 0) return null;
  if (!project.files.has(place.path)) return element("span", "place", name.join(", "));
  return button("link place", () => goTo(place), name.join(", "));
}

export function card(finding: Finding, verdict: Verdict, project: Project, actions: Actions): Node {
  const { severity, message, hint, code, withheld } = finding;
  const rule = verdict.rules[code];
  const link = (place: Place): Child => linkTo(place, project, () => actions.goTo(place));
  const fixes = finding.fixes.map(({ title, isGuess }, choice) => {
    const repair = { finding: finding.index, choice };
    const label = [
      element("span", "", ...prose(title)),
      isGuess && element("span", "guess", "a guess"),
    ];
    return element(
      "div",
      "offer",
      button("fix", () => actions.repairs.apply(repair), ...label),
      isGuess && button("link", () => actions.repairs.preview(repair, title), "Show the change"),
    );
  });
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
      rule && button("link why", () => actions.repairs.explain(finding, rule), "Explain"),
    ),
    element("p", "message", ...prose(message)),
    hint && element("p", "hint", ...prose(hint)),
    ...labels,
    ...fixes,
    withheld && element("p", "label", ...prose(`no automatic fix, because ${withheld}.`)),
  );
}
