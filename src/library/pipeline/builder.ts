import type { z } from "zod";
import { WeirError } from "../../errors/weir-error.js";
import type { StepInput, TransformContext, TransformFunction } from "../../route/transforms/options.js";
import type { Contract } from "../contract.js";
import type { ZodSchema } from "../zod/schema.js";
import { besideInput, contractOf } from "./contracts.js";
import { copyOf, type Draft, type End, runDraft } from "./draft.js";
import type * as Options from "./option-types.js";
import type * as Types from "./record-types.js";
import type { RunOptions, RunResult } from "./result.js";

type Predicate<T> = (record: T, context: TransformContext) => boolean | Promise<boolean>;

/** A pipeline in code. `settings` are top-level keys of weir.yaml. Nothing is checked or opened before `run`. */
export function pipeline(name: string, settings: Options.PipelineSettings = {}): PipelineBuilder {
  return new PipelineBuilder({ name, settings: copyOf(settings), steps: [] });
}

/** Each method gives a new builder, and leaves this one as it is. `T` is the type of a record at this point. */
export class PipelineBuilder<T = Record<string, unknown>> {
  readonly #draft: Draft;

  constructor(draft: unknown) {
    this.#draft = draft as Draft;
  }

  /** Declares the parameters, as `params` does in weir.yaml. */
  params(params: Options.ParameterOptions): PipelineBuilder<T> {
    return this.#with({ params: copyOf(params) });
  }

  /** Any other key of a pipeline, such as `give_up_after` or `envelope`. */
  options(other: Options.OtherOptions): PipelineBuilder<T> {
    const taken = ["contract", "transforms", "output_contract", "params"].find((key) => key in other);
    if (taken) throw mistake(`options() does not take ${taken}. The builder has a method for it.`);
    return this.#with({ other: { ...this.#draft.other, ...copyOf(other) } });
  }

  from<Next>(records: Options.RecordSource<Next>): PipelineBuilder<Next>;
  from<Text extends string>(
    address: Options.SourceAddress<Text>,
    options?: Options.SourceOptions<Text>,
  ): PipelineBuilder<Record<string, unknown>>;
  from(source: string | Options.RecordSource<unknown>, options?: object): unknown {
    if (typeof source === "string")
      return this.#with({ from: endOf(source, options), records: undefined, claim: undefined });
    if (
      typeof source !== "function" &&
      !(Symbol.iterator in Object(source) || Symbol.asyncIterator in Object(source))
    )
      throw mistake("from() takes an address, an iterable, or a function that gives one.");
    return this.#with({ from: undefined, records: source, claim: claimOf(source) });
  }

  /** Before any step, the contract for what is read; after one, or a second time, the contract for what is written. */
  check<Next>(contract: Contract<Next>): PipelineBuilder<unknown extends Next ? T : Next>;
  check<Schema extends ZodSchema>(schema: Schema): PipelineBuilder<z.output<Schema>>;
  check<Next = T>(nameAndRange: string): PipelineBuilder<Next>;
  check(given: Contract | ZodSchema | string): unknown {
    const { contract, outputContract, steps } = this.#draft;
    if (outputContract !== undefined)
      throw mistake("a pipeline has one contract before its steps, and one after them.");
    if (contract === undefined && steps.length === 0)
      return this.#with({ contract: contractOf(given, "input") });
    return this.#with({ outputContract: besideInput(contractOf(given, "output"), contract) });
  }

  rename<const Names extends Types.ByField<T, Names, string>>(
    names: Names,
  ): PipelineBuilder<Types.Renamed<T, Names>> {
    return this.#step({ rename: names });
  }

  add<Given extends Record<string, Types.FieldValue>>(fields: Given): PipelineBuilder<Types.Added<T, Given>> {
    return this.#step({ add: fields });
  }

  default<Given extends Record<string, Types.FieldValue>>(
    fields: Given,
  ): PipelineBuilder<Types.Defaulted<T, Given>> {
    return this.#step({ default: fields });
  }

  convert<const Given extends Types.ByField<T, Given, Types.Conversion | readonly Types.Conversion[]>>(
    fields: Given,
  ): PipelineBuilder<Types.WithConversions<T, Given>> {
    return this.#step({ convert: fields });
  }

  select<const Name extends Types.Field<T>>(
    fields: readonly Name[],
  ): PipelineBuilder<Types.Selected<T, Name>> {
    return this.#step({ select: fields });
  }

  drop<const Name extends Types.Field<T>>(fields: readonly Name[]): PipelineBuilder<Types.Dropped<T, Name>> {
    return this.#step({ drop: fields });
  }

  filter<Next extends T>(
    keeps: (record: T, context: TransformContext) => record is Next,
  ): PipelineBuilder<Next>;
  filter(keeps: Types.Expression | Predicate<T>): PipelineBuilder<T>;
  filter(keeps: Types.Expression | Predicate<T>): unknown {
    if (typeof keeps !== "function") return this.#step({ filter: keeps });
    const filter: TransformFunction<T> = (record, context) => {
      const verdict = keeps(record, context);
      const keep = (isKept: unknown) => (isKept ? record : null);
      // Any object may be a library's own kind of promise.
      return typeof verdict === "object" ? Promise.resolve(verdict).then(keep) : keep(verdict);
    };
    return this.#step({ function: filter });
  }

  /** `change` gives the new record, or null to filter it out. */
  map<Next>(change: TransformFunction<T, Next>): PipelineBuilder<NonNullable<Next>> {
    return this.#step({ function: change });
  }

  to(receive: Options.Receiver<T>): PipelineBuilder<T>;
  to<Text extends string>(
    address: Options.SinkAddress<Text>,
    options?: Options.SinkOptions<Text>,
  ): PipelineBuilder<T>;
  to(sink: string | Options.Receiver<T>, options?: object): unknown {
    if (typeof sink === "function")
      return this.#with({ to: undefined, receive: sink as Options.Receiver<unknown> });
    return this.#with({ to: endOf(sink, options), receive: undefined });
  }

  /** Without it, a run halts at its first bad record. */
  deadLetters<Text extends string>(
    address: Options.SinkAddress<Text>,
    options?: Options.SinkOptions<Text> & { format?: "envelope" | "headers" },
  ): PipelineBuilder<T> {
    return this.#with({ dlq: endOf(address, options) });
  }

  /** Resolves if the source was read to its end. Otherwise it rejects, with a RunError once the run has begun. */
  run(options: RunOptions = {}): Promise<RunResult> {
    return runDraft(this.#draft, options);
  }

  #step<Next>(step: { [Kind in keyof StepInput]: unknown }): PipelineBuilder<Next> {
    const { steps, outputContract } = this.#draft;
    if (outputContract !== undefined)
      throw mistake("no step can follow the check of what is written. Move check() after it.");
    return this.#with({ steps: [...steps, copyOf(step) as StepInput] });
  }

  #with<Next>(changes: Partial<Draft>): PipelineBuilder<Next> {
    return new PipelineBuilder({ ...this.#draft, ...changes });
  }
}

const mistake = (message: string) => new WeirError("invalid_config", message);

/** An iterator or a stream is spent by one run, and a second would succeed without its records. */
function claimOf(source: object): Draft["claim"] {
  if (!("next" in source || "pipe" in source || "getReader" in source)) return undefined;
  const how = "Give from() a function that makes one for each run";
  let isSpent = false;
  return (isDry) => {
    if (isDry) throw mistake(`a dry run would use up the iterator or stream that from() was given. ${how}.`);
    if (isSpent)
      throw mistake(`an earlier run has used up the iterator or stream that from() was given. ${how}.`);
    isSpent = true;
  };
}

function endOf(address: unknown, options: object | undefined): End {
  if (typeof address !== "string") throw mistake("an address is text, such as file:users.jsonl.");
  return { ...copyOf(options), address };
}
