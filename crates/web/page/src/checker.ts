// The page's side of the worker. The worker holds only copies, so it can be restarted at any time.

import workerScript from "../generated/worker.txt";
import { texts } from "./project.ts";
import type { Bytes, Decoded, Files, Reply, Request, Subject, Tasks, Verdict } from "./protocol.ts";

const TIME_LIMIT_MS = 30_000;

/** How long a check may go on once something else is waiting. */
const GRACE_MS = 1000;

/** A check was given up for the sake of a later request. */
export class Overtaken extends Error {}

type Result<Task extends keyof Tasks> = Promise<ReturnType<Tasks[Task]>>;

export class Checker {
  // A worker that starts from a blob needs no request, and inherits the page's security policy.
  readonly #script = URL.createObjectURL(new Blob([workerScript], { type: "text/javascript" }));
  readonly #module: Promise<WebAssembly.Module>;
  #worker: Worker | undefined;
  #sent: Files = new Map();
  #queue: Promise<unknown> = Promise.resolve();
  /** Starts the last second of the latest check. */
  #hurry: (() => void) | undefined;

  constructor(module: Promise<WebAssembly.Module>) {
    this.#module = module;
  }

  /** Has the worker do `task`, after all that was asked before. */
  run<Task extends keyof Tasks>(task: Task, ...inputs: Parameters<Tasks[Task]>): Result<Task> {
    return this.#enqueue(task, () => inputs);
  }

  /** Checks `files`, of which it sends only those that the worker lacks. */
  check(files: Files, subject: Subject): Promise<Verdict> {
    return this.#enqueue("check", () => {
      const removed = [...this.#sent.keys()].filter((path) => !files.has(path));
      const changed = [...files].filter(([path, content]) => this.#sent.get(path) !== content);
      this.#sent = files;
      return [removed, new Map(changed), subject];
    });
  }

  /** Gets the text of a file into `texts`, so that showing it need not wait. */
  async decode(content: Bytes | undefined): Promise<Decoded | undefined> {
    if (content && !texts.has(content)) texts.set(content, await this.run("decode", content));
    return content && texts.get(content);
  }

  /** Gives up the latest check, unless it ends soon. */
  hurry(): void {
    this.#hurry?.();
  }

  #enqueue<Task extends keyof Tasks>(
    task: Task,
    inputs: () => Parameters<Tasks[Task]>,
  ): Result<Task> {
    this.hurry();
    const hurried = new Promise<void>((hurry) => {
      if (task === "check") this.#hurry = hurry;
    });
    const result = this.#queue.then(async () => {
      this.#worker ??= await this.#start();
      return this.#send(this.#worker, { task, inputs: inputs() }, hurried);
    });
    this.#queue = result.catch(() => undefined);
    return result as Result<Task>;
  }

  async #start(): Promise<Worker> {
    const module = await this.#module;
    const worker = new Worker(this.#script);
    worker.postMessage(module);
    this.#sent = new Map();
    return worker;
  }

  #send(worker: Worker, request: Request, hurried: Promise<void>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      let isOver = false;
      const end = (): void => {
        isOver = true;
        clearTimeout(timer);
      };
      const stopWith = (reason: Error) => (): void => {
        if (isOver) return;
        end();
        worker.terminate();
        this.#worker = undefined;
        reject(reason);
      };
      const crash = stopWith(new Error("the checker ran out of room, or has a bug"));
      const tooLong = new Error(`it took more than ${TIME_LIMIT_MS / 1000} seconds`);
      const timer = setTimeout(stopWith(tooLong), TIME_LIMIT_MS);
      void hurried.then(() => setTimeout(stopWith(new Overtaken()), GRACE_MS));

      worker.onerror = crash;
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        if (reply.type === "crashed") crash();
        else if (reply.type === "refused") reject(new Error(reply.reason));
        else resolve(reply.value);
        if (!isOver) end();
      };
      worker.postMessage(request);
    });
  }
}
