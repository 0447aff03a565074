import { WeirError } from "../../../../errors/weir-error.js";
import type { Outcome } from "../../../../value/outcome.js";
import { formatPath } from "../../../../value/path.js";
import type { SourceMessage } from "../../../ports.js";
import type { Endpoint, TransportContext } from "../../../transport.js";
import type { SourceOptions } from "../options.js";
import { keysOf } from "../path.js";
import type { Param } from "../request.js";
import { withRetries } from "../retries.js";
import { HighWater } from "./high-water.js";
import { fromStoredForm, type Mark, markIn, markOf, storedForm } from "./mark.js";
import type { IncrementalOptions } from "./options.js";
import { paramFor } from "./param.js";

/** One run of an incremental source: what it asks for, and when its watermark moves. */
export class Progress {
  readonly since: Param | undefined;
  readonly #endpoint: Endpoint<SourceOptions>;
  readonly #options: IncrementalOptions;
  readonly #context: TransportContext;
  readonly #signal: AbortSignal;
  readonly #found: Mark | undefined;
  readonly #water: HighWater;
  #kept: string;
  #began: { readonly at: number; readonly ahead: number } | undefined;
  #finished = false;

  /** Undefined for a source that is not incremental. */
  static async of(endpoint: Endpoint<SourceOptions>, context: TransportContext, signal: AbortSignal) {
    const { incremental } = endpoint.options;
    if (incremental === undefined) return undefined;
    const text = await context.watermark?.read();
    const found = text ? fromStoredForm(text) : undefined;
    const { type } = incremental;
    if (text && (!found || (type && (type === "time") !== (found.kind === "time")))) {
      const fault = `the watermark of ${endpoint.address} is not a value that ${incremental.field} can have`;
      throw new WeirError("invalid_input", `${fault}. Read everything again with --full-refresh.`);
    }
    return new Progress(endpoint, context, signal, found);
  }

  private constructor(
    endpoint: Endpoint<SourceOptions>,
    context: TransportContext,
    signal: AbortSignal,
    found: Mark | undefined,
  ) {
    const options = endpoint.options.incremental as IncrementalOptions;
    const from = found ?? markOf(options.start);
    this.since = from && paramFor(from, options, (found && options.lookback) ?? 0);
    this.#endpoint = endpoint;
    this.#options = options;
    this.#context = context;
    this.#signal = signal;
    this.#found = found;
    this.#kept = storedForm(found);
    this.#water = new HighWater(options, from);
  }

  /** Given the time of each request by the server's clock. The first counts. */
  began(at: number): void {
    this.#began ??= { at, ahead: at - Date.now() };
  }

  async delivered(messages: readonly SourceMessage[], outcomes: readonly Outcome[]): Promise<void> {
    const { limits, watermark } = this.#context;
    if (!watermark || !this.#began) return;
    const { field, ascending } = this.#options;
    const keys = keysOf(field) ?? [];
    const path = formatPath(keys);
    // The contract knows best what a wild value is.
    const marks = outcomes.map((outcome, index) =>
      mayBlame(outcome, path) ? undefined : markIn(messages[index]?.value as Buffer, keys, limits),
    );
    const wasInOrder = this.#water.inOrder;
    this.#water.add(marks, this.#began.at, Date.now() + this.#began.ahead);
    if (!ascending) return;
    if (wasInOrder && !this.#water.inOrder)
      this.#warn(
        `the records do not ascend by ${field}, so the watermark moves only at the end. Leave out incremental.ascending`,
      );
    // Out of order, this takes back what the run had moved. The rest of a batch has yet to show its order.
    if (!this.#water.inOrder || outcomes.length === messages.length) await this.#keep(this.#water.passed);
  }

  /** Once every record is delivered. */
  async finish(): Promise<void> {
    if (this.#finished) return;
    await this.#keep(this.#water.final);
    this.#finished = true;
    const { field, param } = this.#options;
    const { usable, unusable, future, old } = this.#water.counts;
    const some = (count: number): string => `${count} of ${usable + unusable} records`;
    if (unusable > 0) {
      const effect =
        usable > 0
          ? "which the watermark leaves out"
          : "so the watermark has not moved. Check incremental.field";
      this.#warn(`${field} is missing or unusable in ${some(unusable)}, ${effect}`);
    }
    if (future > 0)
      this.#warn(`${field} is in the future in ${some(future)}, which the watermark leaves out`);
    if (old > 0)
      this.#warn(
        `${field} is before what was asked for in ${some(old)}. Check that the server knows the parameter "${param}"`,
      );
  }

  async #keep(mark: Mark | undefined): Promise<void> {
    const { watermark, events } = this.#context;
    const text = storedForm(mark ?? this.#found);
    if (!watermark || text === this.#kept) return;
    await withRetries(() => watermark.advance(text), "", {
      options: this.#endpoint.options,
      events,
      signal: this.#signal,
    });
    this.#kept = text;
  }

  #warn(message: string): void {
    this.#context.events.warning(`${this.#endpoint.address}: ${message}`);
  }
}

/** A violation's path starts inside any wrapper, and after the transforms the field may have any name. */
function mayBlame({ findings, stage }: Outcome, path: string): boolean {
  const isReshaped = stage === "transforms" || stage === "output_contract";
  return findings.some(
    (finding) => finding.severity === "error" && (isReshaped || `.${path}`.endsWith(`.${finding.path}`)),
  );
}
