// Finds the `manifest` program, and says how to start it.

import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

/** The program's path, or what to tell the user. */
export type Found = { program: string } | { problem: string };

/** Where a program may be. */
export interface Places {
  /** The extension's own folder. */
  extension: string;
  /** The value of `PATH`. */
  searchPath: string;
  home: string;
}

/** `setting` is the user's choice. If that is empty, the extension's own program comes first. */
export function findProgram(setting: string, { extension, searchPath, home }: Places): Found {
  // Windows's "Copy as path" puts quotes round it.
  const unquoted = setting.trim().replace(/^(["'])(.*)\1$/, "$2");
  const chosen = unquoted.replace(/^~(?=[/\\])/, () => home);
  // A relative folder would be the workspace's, and a stranger's package may hold a program.
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (!chosen) {
    folders.unshift(path.join(extension, "bin"));
  }
  const places = path.isAbsolute(chosen) ? [chosen] : folders.map((folder) => path.join(folder, chosen || "manifest"));
  const endings = process.platform === "win32" ? [".exe", ""] : [""];
  const program = places.flatMap((place) => endings.map((ending) => place + ending)).find(isProgram);
  if (program !== undefined) {
    return { program };
  }
  return {
    problem: chosen
      ? `The setting "manifest.path" is "${unquoted}", which is not a program. Give the full path of manifest, or leave it empty.`
      : 'This extension has no manifest program for your system, and there is none on your PATH. Install the extension for your system, or give the full path of manifest in the setting "manifest.path".',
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
