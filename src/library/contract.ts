import { decodeJson, duplicateKeys, Undecodable } from "../codec/json.js";
import type { CompiledContract, Verdict } from "../contract/compiled-contract.js";
import type { Status } from "../contract/format/contract-file.js";
import { statesOf } from "../contract/states.js";
import { tooDeep } from "../enforcer/index.js";
import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import type { Version } from "../evolution/diff/version.js";
import { reportOnBatch } from "../quality/batch-report.js";
import type { QualityReport } from "../quality/report.js";
import { exceedsDepth } from "../value/json-value.js";
import type { Limits } from "../value/limits.js";
import { type CheckOptions, contextOf, type QualityOptions } from "./options.js";
import { type BatchResult, type CheckResult, ContractViolationError, resultOf } from "./result.js";
import { type StandardProperties, standardProperties } from "./standard-schema.js";

export interface StateComparison {
  readonly aligned: boolean;
  readonly missingFromContract: string[];
  readonly missingFromMachine: string[];
}

/** One version of a contract. `T` is the type of a valid value. */
export class Contract<T = unknown> {
  readonly name: string;
  readonly version: string;
  readonly status: Status;
  /** What loading found doubtful, though not wrong. */
  readonly warnings: readonly Problem[];
  readonly "~standard": StandardProperties<T> = standardProperties((value) => this.check(value));
  readonly #compiled: CompiledContract;
  readonly #limits: Limits;
  readonly #origin: Omit<Version, "contract">;
  #otherStrictness: Contract<T> | undefined;
  #states: readonly string[] | undefined;

  constructor(compiled: CompiledContract, limits: Limits, origin: Omit<Version, "contract">) {
    this.name = compiled.name;
    this.version = compiled.version;
    this.status = compiled.status;
    this.warnings = compiled.warnings;
    this.#compiled = compiled;
    this.#limits = limits;
    this.#origin = origin;
  }

  // These are bound, so that `values.map(orders.check)` works.

  /** Every violation of a value. Never throws for bad data, and never changes `value`. */
  readonly check = (value: unknown, options?: CheckOptions): CheckResult<T> =>
    resultOf(this.#judge(value, options));

  /** The value, after coercions and defaults. Throws a ContractViolationError if it is not valid. */
  readonly assert = (value: unknown, options?: CheckOptions): T => {
    const result = this.check(value, options);
    if (!result.valid) throw new ContractViolationError(this, result);
    return result.value;
  };

  /** Checks JSON text as a route does: big numbers stay exact, and what does not parse is a violation. */
  readonly checkJson = (json: string | Uint8Array, options?: CheckOptions): CheckResult<T> => {
    if (typeof json !== "string" && !(json instanceof Uint8Array)) {
      throw new WeirError(
        "invalid_input",
        "checkJson takes a string or bytes. For a parsed value, use check.",
      );
    }
    const bytes =
      typeof json === "string" ? Buffer.from(json) : Buffer.from(json.buffer, json.byteOffset, json.length);
    const decoded = decodeJson(bytes, this.#limits);
    if (decoded instanceof Undecodable) return resultOf({ value: undefined, findings: [decoded.finding] });
    const { value, findings } = this.#judge(decoded, options);
    const repeats = this.#compiled.rejectsDuplicateKeys ? duplicateKeys(bytes, this.#limits) : [];
    return resultOf({ value, findings: [...repeats, ...findings] });
  };

  readonly checkBatch = (values: Iterable<unknown>, options?: CheckOptions): BatchResult<T> => {
    requireIterable("checkBatch", values);
    const results = Array.from(values, (value) => this.check(value, options));
    const validCount = results.filter(({ valid }) => valid).length;
    return {
      valid: validCount === results.length,
      results,
      validCount,
      invalidCount: results.length - validCount,
    };
  };

  /** The report that a route gives for a window, with the thresholds that these values breach. */
  readonly checkQuality = (values: Iterable<unknown>, options?: QualityOptions): QualityReport => {
    requireIterable("checkQuality", values);
    const given = options?.timestamp ?? Date.now();
    const timestamp = given instanceof Date ? given.getTime() : given;
    if (!Number.isFinite(timestamp)) {
      throw new WeirError("invalid_input", "timestamp must be a Date, or milliseconds since 1970.");
    }
    return reportOnBatch(this.#compiled, values, timestamp, (value, ruleResults) =>
      this.#judge(value, options, ruleResults),
    );
  };

  /** Whether a state machine has the states that the contract has. `field` overrides `state_field`. */
  compareStates(machineStates: Iterable<string>, { field }: { field?: string } = {}): StateComparison {
    const machine = [...new Set(machineStates)];
    const contract = statesOf(this.#compiled.definition, field);
    const missingFromContract = machine.filter((state) => !contract.includes(state));
    const missingFromMachine = contract.filter((state) => !machine.includes(state));
    const aligned = missingFromContract.length + missingFromMachine.length === 0;
    return { aligned, missingFromContract, missingFromMachine };
  }

  /** The same contract with `strict` on or off. The other kind is compiled once, when first asked for. */
  static withStrict<T>(contract: Contract<T>, strict: boolean | undefined): Contract<T> {
    if (strict === undefined || strict === contract.#compiled.definition.options.strict) return contract;
    contract.#otherStrictness ??= new Contract(
      contract.#compiled.withStrict(strict),
      contract.#limits,
      contract.#origin,
    );
    return contract.#otherStrictness;
  }

  static limitsOf(contract: Contract): Limits {
    return contract.#limits;
  }

  /** What a comparison needs of a contract. */
  static versionOf(contract: Contract): Version {
    return { contract: contract.#compiled, ...contract.#origin };
  }

  #judge(value: unknown, options: CheckOptions | undefined, ruleResults?: Uint8Array): Verdict {
    // The schema looks only as deep as it describes, where a route's decoder refuses any deep value.
    const { maxDepth } = this.#limits;
    if (exceedsDepth(value, maxDepth)) return { value, findings: [tooDeep(maxDepth)] };
    if (typeof options !== "object" || options === null)
      return this.#compiled.judge(value, undefined, undefined, ruleResults);
    const { state } = options;
    if (state !== undefined) {
      this.#states ??= statesOf(this.#compiled.definition);
      if (!this.#states.includes(state)) {
        const hint = didYouMean(String(state), this.#states);
        throw new WeirError("invalid_input", `${this.name} has no state ${JSON.stringify(state)}.${hint}`);
      }
    }
    return this.#compiled.judge(value, contextOf(options), state, ruleResults);
  }
}

function requireIterable(method: string, values: unknown): void {
  if (typeof values !== "object" || values === null || !(Symbol.iterator in values)) {
    throw new WeirError("invalid_input", `${method} takes an array or another iterable of values.`);
  }
}
