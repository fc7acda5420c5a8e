// Runs the WebAssembly off the page's thread. The first message is the module; the rest are requests.

import { Batch, decode, initSync, kinds, pack, Session, unpack } from "../generated/checker.js";
import type { Bytes, Files, Reply, Request, Tasks } from "./protocol.ts";

type Answer<Task extends keyof Tasks> = ReturnType<Tasks[Task]>;

function fromBatch(batch: Batch): Files {
  const files = new Map(batch.paths().map((path) => [path, batch.content(path) as Bytes]));
  batch.free();
  return files;
}

function toBatch(files: Files): Batch {
  const batch = Batch.new();
  for (const [path, content] of files) batch.put(path, content);
  return batch;
}

function start(module: WebAssembly.Module): Tasks {
  initSync({ module });
  const session = Session.new();
  return {
    kinds: () => JSON.parse(kinds()) as Answer<"kinds">,
    decode: (content) => JSON.parse(decode(content)) as Answer<"decode">,
    check(removed, changed, subject) {
      for (const path of removed) session.remove(path);
      for (const [path, content] of changed) session.put(path, content);
      return JSON.parse(session.check(JSON.stringify(subject))) as Answer<"check">;
    },
    fix: (finding, choice) => fromBatch(session.fix(finding, choice)),
    fixAll: (withGuesses) => fromBatch(session.fix_all(withGuesses)),
    samples: (path) => JSON.parse(session.samples(path)) as Answer<"samples">,
    typeKeys: (path, typed) =>
      JSON.parse(session.type_keys(path, JSON.stringify(typed))) as Answer<"typeKeys">,
    unpack: (archive) => fromBatch(unpack(archive)),
    pack: (original, changes) => pack(original, toBatch(changes)) as Bytes,
  };
}

function answer(tasks: Tasks, { task, inputs }: Request): Reply {
  try {
    return { type: "done", value: (tasks[task] as (...inputs: unknown[]) => unknown)(...inputs) };
  } catch (thrown) {
    // Rust throws a string to refuse. Anything else may have left its memory half changed.
    return typeof thrown === "string" ? { type: "refused", reason: thrown } : { type: "crashed" };
  }
}

onmessage = (first: MessageEvent<WebAssembly.Module>) => {
  const tasks = start(first.data);
  onmessage = ({ data }: MessageEvent<Request>) => {
    postMessage(answer(tasks, data));
  };
};
