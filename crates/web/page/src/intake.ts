// From what the user drops or chooses to a project. Every file is read as bytes.

import type { Checker } from "./checker.ts";
import { type Archive, ofFile, ofFolder, type Project } from "./project.ts";
import type { Bytes, Files } from "./protocol.ts";

const MOST_MIB = 256;
const MOST_FILES = 50_000;

/** A file with its path, or a folder without a file. */
export type Item = [path: string, file: File | null];

/** Reads a drop. Call it during the event, after which the browser forgets the items. */
export async function dropped(transfer: DataTransfer): Promise<Item[]> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return chosen(transfer.files);
  const items: Item[] = [];
  // The loop also reaches the entries that it adds.
  for (const entry of entries) {
    const path = entry.fullPath.slice(1);
    if (items.length > MOST_FILES) break;
    if (entry.isDirectory) {
      items.push([`${path}/`, null]);
      if (historyAround(`${path}/`)) continue;
      for await (const child of children(entry as FileSystemDirectoryEntry)) entries.push(child);
    } else {
      const file = entry as FileSystemFileEntry;
      items.push([path, await new Promise<File>(file.file.bind(file))]);
    }
  }
  return items;
}

export function chosen(files: FileList): Item[] {
  const items = [...files].map((file): Item => {
    const path = file.webkitRelativePath || file.name;
    const history = historyAround(path);
    return history ? [history, null] : [path, file];
  });
  return [...new Map(items)];
}

export async function open(items: Item[], checker: Checker): Promise<Project> {
  const files = await read(items);
  const [first, ...others] = files;
  if (!first) throw new Error("there is no file in it");
  const [name, content] = first;
  if (others.length > 0 || name.includes("/")) return asFolder(files, "files")[0];
  if (/\.zip$/i.test(name)) return unpacked({ name, content }, checker);
  if (!name.endsWith(".typy")) return ofFile(name, content);
  // The check says what is wrong with an archive that cannot be unpacked.
  const members = await checker.run("unpack", content).catch((): Files => new Map());
  const archive = { name, content, prefix: `${name}/` };
  return { ...ofFolder(name, prefixed(members, archive.prefix)), type: "typy", archive };
}

/** An archive as a folder, whose files can be edited. */
export async function unpacked(
  { name, content }: Omit<Archive, "prefix">,
  checker: Checker,
): Promise<Project> {
  const members = await checker.run("unpack", content);
  const [project, prefix] = asFolder(members, name.replace(/(?<=[^.])\.\w+$/, ""));
  return { ...project, archive: { name, content, prefix } };
}

/** The one folder that holds all `files`, or else a new one called `name`, and the prefix added. */
function asFolder(files: Files, name: string): [Project, string] {
  const tops = new Set([...files.keys()].map((path) => /^([^/]+)\//.exec(path)?.[1]));
  const [top] = tops;
  if (top !== undefined && tops.size === 1) return [ofFolder(top, files), ""];
  return [ofFolder(name, prefixed(files, `${name}/`)), `${name}/`];
}

function prefixed(files: Files, prefix: string): Files {
  return new Map([...files].map(([path, content]) => [prefix + path, content]));
}

async function read(items: Item[]): Promise<Files> {
  const size = items.reduce((sum, [, file]) => sum + (file?.size ?? 0), 0);
  if (size > MOST_MIB * 2 ** 20) throw new Error(`it is larger than the limit of ${MOST_MIB} MiB`);
  if (items.length > MOST_FILES) throw new Error(`it has more than ${MOST_FILES} files`);
  const files = new Map<string, Bytes>();
  for (const [path, file] of items) {
    files.set(path, new Uint8Array(file ? await file.arrayBuffer() : new ArrayBuffer(0)));
  }
  return files;
}

/** The `.git` folder that holds `path`. It is large, and checks only ask whether it is there. */
function historyAround(path: string): string | undefined {
  return /^(.*?\/)??\.git\//.exec(path)?.[0];
}

async function* children(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemEntry> {
  const reader = folder.createReader();
  for (;;) {
    // Each call gives only some of them.
    const some = await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader));
    if (some.length === 0) return;
    yield* some;
  }
}
