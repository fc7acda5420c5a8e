// The one dialog, for an explanation or for the changes that a fix would make.

import { button, byId, type Child, fill, prose } from "./dom.ts";

const dialog = byId("dialog", HTMLDialogElement);

export interface Contents {
  title: string;
  body: Child[];
  footnote?: string;
  /** Makes the changes that are shown. */
  apply?: () => void;
}

export function show({ title, body, footnote, apply }: Contents): void {
  const accept = (): void => {
    dialog.close();
    apply?.();
  };
  const close = button("", () => dialog.close(), "Close");
  close.autofocus = true;
  fill(byId("dialog-title", HTMLElement), ...prose(title));
  fill(byId("dialog-body", HTMLElement), ...body);
  fill(byId("dialog-note", HTMLElement), footnote);
  fill(byId("dialog-buttons", HTMLElement), apply && button("primary", accept, "Apply"), close);
  if (!dialog.open) dialog.showModal();
}

export function isOpen(): boolean {
  return dialog.open;
}
