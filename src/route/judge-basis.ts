import { NO_EVENT, unwrapperFor } from "../codec/envelopes/index.js";
import { Undecodable } from "../codec/undecodable.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Limits } from "../value/limits.js";
import { redact } from "../value/redact.js";
import { type Policy, reshapes } from "./policy.js";
import type { Selection } from "./selection.js";
import type { Transformer } from "./transforms/transformer.js";

/** What a judge goes by, for those who ask about a route and not about a message. */
export class JudgeBasis {
  readonly policy: Policy;
  /** Set on a route with transforms or an output contract. */
  protected readonly transformer: Transformer | undefined;
  readonly #selection: Selection;
  readonly #limits: Limits;

  constructor(policy: Policy, selection: Selection, limits: Limits, now: number) {
    const { transforms } = policy;
    if (transforms && !transforms.program) throw new Error("the route's transforms were not loaded");
    this.policy = policy;
    this.transformer = transforms?.program?.transformerFor(policy, selection, now);
    this.#selection = selection;
    this.#limits = limits;
  }

  get isStaged(): boolean {
    return this.transformer !== undefined;
  }

  /** Before the transforms and after them. */
  contractsInForce(now: number): CompiledContract[] {
    return [...new Set([...this.inputVersions(now), ...this.outputVersions(now)])];
  }

  inputVersions(now: number): CompiledContract[] {
    return this.#selection.inForce(now);
  }

  leadingVersions(now: number): CompiledContract[] {
    return this.#selection.leading(now);
  }

  /** The one version that judges after the transforms; none without an output contract. */
  outputVersions(now: number): CompiledContract[] {
    const version = this.#selection.output?.choose(undefined, now);
    return typeof version === "object" ? [version.contract] : [];
  }

  get shadows(): CompiledContract[] {
    const { shadows, outputShadow } = this.#selection;
    return [...shadows.values(), ...(outputShadow ? [outputShadow] : [])].map(({ contract }) => contract);
  }

  /** Without a first contract, the second describes what comes in, unless steps change it. */
  inputDescribedBy(now: number, versions: CompiledContract[]): CompiledContract[] {
    return this.policy.contract || reshapes(this.policy) ? versions : this.outputVersions(now);
  }

  describesArrays(now: number): boolean {
    const versions = this.inputDescribedBy(now, this.inputVersions(now));
    return !this.policy.wrapping && versions.some(({ shape }) => shape.types?.includes("array"));
  }

  /** A value that `to` is given, without its envelope and what either contract marks `pii`. */
  redactOutput(value: unknown, now: number): unknown {
    const { wrapping, mode } = this.policy;
    const payload = wrapping && unwrapperFor(wrapping)(value, { key: null, headers: [] }, this.#limits);
    const event = !payload || payload === NO_EVENT || payload instanceof Undecodable ? value : payload.value;
    const given = this.leadingVersions(now).flatMap(({ name }) => this.#selection.versionsOf(name));
    const shapes = given.map(({ shape }) => shape);
    return redact(
      event,
      this.transformer?.shapesOf(mode === "enforce" ? "output" : "input", shapes) ?? shapes,
    );
  }
}
