// Builds elements. Strings always become text, so nothing from a file can be markup.

import type { Counts } from "./protocol.ts";

export type Child = Node | string | false | null | undefined;

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

export function fill<T extends HTMLElement>(parent: T, ...children: Child[]): T {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  return parent;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  return fill(made, ...children);
}

export function button(className: string, act: () => void, ...label: Child[]): HTMLButtonElement {
  const made = element("button", className, ...label);
  // The second half of a double click would hit whatever the first has put in this place.
  made.onclick = ({ detail: clicks }) => {
    if (clicks <= 1) act();
  };
  return made;
}

/** Unlike `disabled`, this leaves the focus where it is. */
export function setEnabled(id: string, isEnabled: boolean): void {
  byId(id, HTMLButtonElement).ariaDisabled = String(!isEnabled);
}

/** One of the checker's texts, with a capital at its start and with `code` set apart. */
export function prose(text: string): Child[] {
  const capitalised = text.replace(/^[a-z]/, (first) => first.toUpperCase());
  const parts = capitalised.split(/(?<=^|[\s(])`([^`]+)`(?!\w)/);
  // A value that has backticks of its own must not lose them.
  if (parts.some((part) => part.includes("`"))) return [capitalised];
  return parts.map((part, index) => (index % 2 ? element("code", "", part) : part));
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** Such as "2 errors, 1 note". */
export function tally(counts: Counts): string {
  return Object.entries(counts)
    .map(([severity, number]) => count(number, severity))
    .join(", ");
}
