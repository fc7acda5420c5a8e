// Starts `manifest server`. All that the user sees comes from there.

import { homedir } from "node:os";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { type Choices, findProgram, serverArguments } from "./program";

// By name, since VS Code knows neither TOML nor Typst. The server decides which of these are its own.
const FILES = [
  { scheme: "file", pattern: "**/*.{yml,yaml,toml,typ,ks}" },
  { scheme: "file", pattern: "**/{manifest.json,template.py}" },
];
const SECTION = "manifest";
const SETTING = `${SECTION}.path`;

let client: LanguageClient | undefined;
let isWanted = false;
let extension = "";
// Restarts take turns, so that two servers never run at once.
let turn = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  extension = context.extensionPath;
  const startFor = (document: vscode.TextDocument) => {
    if (!isWanted && vscode.languages.match(FILES, document) > 0) {
      restart();
    }
  };
  context.subscriptions.push(
    vscode.commands.registerCommand("manifest.restart", restart),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (isWanted && change.affectsConfiguration(SECTION)) {
        restart();
      }
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  if (old?.isRunning()) {
    await old.dispose();
  }
}

function restart(): void {
  isWanted = true;
  turn = turn
    .then(deactivate)
    .then(start)
    .catch((error: unknown) => {
      void complain(`The manifest server did not start: ${String(error)}`);
    });
}

async function start(): Promise<void> {
  const setting = vscode.workspace.getConfiguration().get(SETTING, "");
  const found = findProgram(setting, { extension, searchPath: process.env.PATH ?? "", home: homedir() });
  if ("problem" in found) {
    void complain(found.problem);
    return;
  }
  const choices = vscode.workspace.getConfiguration().get<Choices>(SECTION, {});
  const server = { command: found.program, args: serverArguments(choices) };
  client = new LanguageClient("manifest", "manifest", server, { documentSelector: FILES });
  await client.start();
}

async function complain(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open the Setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}
