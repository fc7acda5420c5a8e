// From what the user drops or chooses to a project. Every file is read as bytes.

import type { Checker } from "./checker.ts";
import { count } from "./dom.ts";
import type { Opening } from "./opening.ts";
import { nameOf, ofFile, ofFiles, pathsOf, type Project } from "./project.ts";
import type { Bytes, Files } from "./protocol.ts";

const MOST_MIB = 256;
const MOST_FILES = 50_000;

/** How many files are asked of the browser at once. One after the other is many times slower. */
const AT_ONCE = 100;

/** A file with its path, or a folder without a file. */
export type Item = [path: string, file: File | null];

/** Reads a drop. Call it during the event, after which the browser forgets the items. */
export async function dropped(transfer: DataTransfer, opening: Opening): Promise<Item[]> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return chosen(transfer.files);
  const itemOf = async (entry: FileSystemEntry): Promise<Item> => {
    const path = entry.fullPath.slice(1);
    if (!entry.isDirectory) {
      const file = entry as FileSystemFileEntry;
      return [path, await new Promise<File>(file.file.bind(file))];
    }
    if (!historyAround(`${path}/`)) {
      for await (const some of children(entry as FileSystemDirectoryEntry)) {
        entries.push(...some);
        refuseMoreThanTheLimit(entries.length);
        opening.report(`Found ${count(entries.length, "file")}…`);
      }
    }
    return [`${path}/`, null];
  };
  const items: Item[] = [];
  // The loop also reaches the entries that it adds.
  while (items.length < entries.length) {
    if (items.length > 0) opening.report(`Finding ${part(items.length, entries.length)}…`);
    const next = entries.slice(items.length, items.length + AT_ONCE);
    items.push(...(await Promise.all(next.map(itemOf))));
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

export async function open(items: Item[], checker: Checker, opening: Opening): Promise<Project> {
  const files = await read(items, opening);
  const [first, ...others] = files;
  if (!first) throw new Error("there is no file in it");
  const [name, content] = first;
  if (others.length > 0 || name.includes("/")) return ofFiles(files, "Your files");
  return openOne(name, content, checker);
}

/** One file, which may be an archive. */
export async function openOne(name: string, archive: Bytes, checker: Checker): Promise<Project> {
  if (/\.zip$/i.test(name)) {
    return { ...ofFiles(await checker.run("unpack", archive), name), title: name, archive };
  }
  if (!name.endsWith(".typy")) return ofFile(name, archive);
  // The check says what is wrong with an archive that cannot be unpacked.
  const members = await checker.run("unpack", archive).catch((): Files => new Map());
  const files = new Map([...members].map(([path, content]) => [`${name}/${path}`, content]));
  return { type: "typy", title: name, root: name, files, original: files, archive };
}

/** The files of a `.typy`, under the names that its download will have: not inside a folder. */
export async function unpack(title: string, archive: Bytes, checker: Checker): Promise<Project> {
  const members = ofFiles(await checker.run("unpack", archive), title);
  const paths = new Set(pathsOf(members.files));
  const named = [...members.files].filter(([path]) => paths.has(path));
  const files = new Map(named.map(([path, content]) => [nameOf(members, path), content]));
  return { type: "unpacked", title, root: "", files, original: files };
}

async function read(items: Item[], opening: Opening): Promise<Files> {
  const size = items.reduce((sum, [, file]) => sum + (file?.size ?? 0), 0);
  if (size > MOST_MIB * 2 ** 20) throw new Error(`it is larger than the limit of ${MOST_MIB} MiB`);
  refuseMoreThanTheLimit(items.length);
  const readOne = async ([path, file]: Item): Promise<[string, Bytes]> => [
    path,
    new Uint8Array(file ? await file.arrayBuffer() : new ArrayBuffer(0)),
  ];
  const files: [string, Bytes][] = [];
  while (files.length < items.length) {
    opening.report(`Reading ${part(files.length, items.length)}…`);
    const next = items.slice(files.length, files.length + AT_ONCE);
    files.push(...(await Promise.all(next.map(readOne))));
  }
  return new Map(files);
}

function refuseMoreThanTheLimit(files: number): void {
  if (files > MOST_FILES) throw new Error(`it has more than ${count(MOST_FILES, "file")}`);
}

/** Such as "file 101 of 2,000". */
function part(done: number, all: number): string {
  return `file ${(done + 1).toLocaleString("en")} of ${all.toLocaleString("en")}`;
}

/** The `.git` folder that holds `path`. It is large, and checks only ask whether it is there. */
function historyAround(path: string): string | undefined {
  return /^(.*?\/)??\.git\//.exec(path)?.[0];
}

async function* children(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemEntry[]> {
  const reader = folder.createReader();
  for (;;) {
    // Each call gives only some of them.
    const some = await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader));
    if (some.length === 0) return;
    yield some;
  }
}
