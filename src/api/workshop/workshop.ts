import { type ChildProcess, fork } from "node:child_process";
import { getPriority, setPriority } from "node:os";
import { fileURLToPath } from "node:url";
import type { Limits } from "../../value/limits.js";
import { type ProblemCode, Refusal } from "../problem.js";
import type { SourceProblem } from "../shapes/basics.js";
import type { Tasks } from "./tasks.js";

/** By way of the package's root, so that it is found from the sources too. */
const PROGRAM = fileURLToPath(new URL("../../../dist/api/workshop/main.js", import.meta.url));
const MOST_WAITING = 32;
/** Half the share of a busy route. With much less, an ordinary check would miss its deadline beside one. */
const NICENESS = 3;

export interface Settings {
  readonly limits: Limits;
  /** The path of the configuration's module. */
  readonly extensions: string | undefined;
}

export interface Job {
  readonly task: keyof Tasks;
  readonly input: unknown;
  readonly settings: Settings;
}

export type Reply =
  | { readonly json: string }
  | { readonly refusal: { code: ProblemCode; detail: string; problems?: SourceProblem[] | undefined } }
  | { readonly bug: string };

/** The process sends this once, when it has loaded. */
export const READY = "ready";

export const BOUNDS = { deadlineMs: 20_000, heapMegabytes: 192, idleMs: 60_000 };

/**
 * Where the work goes whose cost a caller chooses: compiling, comparing and judging. It is a process and not a
 * thread, since a thread that runs out of memory can take its process down, and the routes with it.
 */
export class Workshop {
  readonly #settings: Settings;
  readonly #bounds: typeof BOUNDS;
  #child: ChildProcess | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #idle: NodeJS.Timeout | undefined;

  constructor(settings: Settings, bounds = BOUNDS) {
    this.#settings = settings;
    this.#bounds = bounds;
  }

  /** Jobs run one at a time. One whose caller has gone by its turn is dropped, as an editor's stale checks are. */
  async run<Name extends keyof Tasks>(
    task: Name,
    input: Parameters<Tasks[Name]>[0],
    signal: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    if (this.#waiting >= MOST_WAITING)
      throw new Refusal("unavailable", "too many checks are waiting. Try again");
    this.#waiting++;
    clearTimeout(this.#idle);
    const turn = this.#last.then(() => {
      if (signal.aborted) throw new Refusal("unavailable", "the request was given up");
      return this.#send({ task, input, settings: this.#settings });
    });
    this.#last = turn.catch(() => {});
    const reply = await turn.finally(() => {
      if (--this.#waiting === 0) this.#idle = setTimeout(() => this.close(), this.#bounds.idleMs).unref();
    });
    if ("bug" in reply) throw new Error(reply.bug);
    if ("refusal" in reply)
      throw new Refusal(reply.refusal.code, reply.refusal.detail, reply.refusal.problems);
    return JSON.parse(reply.json);
  }

  /** The next job starts it again. */
  close(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }

  #send(job: Job): Promise<Reply> {
    const { deadlineMs, heapMegabytes } = this.#bounds;
    const running = this.#child?.connected ? this.#child : undefined;
    const child = running ?? this.#start();
    this.#child = child;
    return new Promise((resolve, reject) => {
      let late: NodeJS.Timeout | undefined;
      const end = (): void => {
        clearTimeout(late);
        child.off("message", answered).off("exit", died).off("error", broke);
      };
      const fail = (code: ProblemCode, detail: string): void => {
        end();
        this.close();
        reject(new Refusal(code, detail));
      };
      // The process's start is not the request's cost, and is slow on a busy machine.
      const begin = (): void => {
        const detail = `this needs more than the ${deadlineMs / 1000} s that a request may take`;
        late = setTimeout(() => fail("too_costly", detail), deadlineMs);
        child.send?.(job);
      };
      const answered = (reply: Reply | typeof READY): void => {
        if (reply === READY) begin();
        else {
          end();
          resolve(reply);
        }
      };
      const broke = (): void => fail("unavailable", "the process that checks contracts stopped. Try again");
      // V8 aborts when its heap is full.
      const died = (status: number | null, signal: string | null): void =>
        signal === "SIGABRT" || signal === "SIGTRAP" || status === 134
          ? fail("too_costly", `this needs more than the ${heapMegabytes} MB that a request may use`)
          : broke();
      child.on("message", answered).on("exit", died).on("error", broke);
      if (running) begin();
    });
  }

  #start(): ChildProcess {
    const child = fork(PROGRAM, {
      execArgv: [`--max-old-space-size=${this.#bounds.heapMegabytes}`],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    // Between jobs, nobody else listens.
    child.on("error", () => {});
    try {
      if (child.pid !== undefined) setPriority(child.pid, getPriority() + NICENESS);
    } catch {
      // There is no priority as low as that.
    }
    return child;
  }
}
