// Finds the `manifest` program, and says how to start it.

import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

/** The program's path, or what to tell the user. */
export type Found = { program: string } | { problem: string };

/** `setting` is the user's choice, if it is not empty. `searchPath` is the value of `PATH`. */
export function findProgram(setting: string, searchPath: string, home: string): Found {
  const wanted = setting.trim().replace(/^~(?=[/\\])/, () => home) || "manifest";
  // A relative folder would be the workspace's, and a stranger's package may hold a program.
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const places = path.isAbsolute(wanted) ? [wanted] : folders.map((folder) => path.join(folder, wanted));
  const endings = process.platform === "win32" ? [".exe", ""] : [""];
  const program = places.flatMap((place) => endings.map((ending) => place + ending)).find(isProgram);
  if (program !== undefined) {
    return { program };
  }
  return {
    problem: setting.trim()
      ? `The setting "manifest.path" is "${setting}", which is not a program. Give the full path of manifest.`
      : 'The manifest program is not on your PATH. Install it, or give its full path in the setting "manifest.path".',
  };
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The settings that become flags of the server. */
export interface Choices {
  followLinks?: boolean;
  allowUnsigned?: boolean;
  publish?: boolean;
  typyVersion?: string;
}

export function serverArguments({ followLinks, allowUnsigned, publish, typyVersion }: Choices): string[] {
  const version = typyVersion?.trim();
  return [
    "server",
    ...(followLinks ? ["--follow-links"] : []),
    ...(allowUnsigned ? ["--allow-unsigned"] : []),
    ...(publish ? ["--publish"] : []),
    // As one word, a workspace's value cannot be taken for a flag of its own.
    ...(version ? [`--typy-version=${version}`] : []),
  ];
}
