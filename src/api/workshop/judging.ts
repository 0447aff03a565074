import { decodeJson, duplicateKeys, Undecodable } from "../../codec/json.js";
import type { CompiledContract, Verdict as Judged } from "../../contract/compiled-contract.js";
import { statesOf } from "../../contract/states.js";
import { tooDeep } from "../../enforcer/index.js";
import { didYouMean } from "../../errors/suggest.js";
import { jsonText } from "../../evolution/exports/json-text.js";
import { exceedsDepth } from "../../value/json-value.js";
import type { Limits } from "../../value/limits.js";
import { toViolation } from "../../value/violation.js";
import { placeFault, placeViolations } from "../places.js";
import { Refusal } from "../problem.js";
import type { PlacedViolation } from "../shapes/basics.js";
import type { Verdict } from "../shapes/validation.js";

/** Judges what a caller sends as a route would. */
export class Judging {
  readonly contract: CompiledContract;
  readonly #limits: Limits;
  readonly #state: string | undefined;

  constructor(
    contract: CompiledContract,
    limits: Limits,
    { strict, state }: { strict?: boolean | undefined; state?: string | undefined },
  ) {
    const states = state === undefined ? [] : statesOf(contract.definition);
    if (state !== undefined && !states.includes(state)) {
      const hint = didYouMean(state, states);
      throw new Refusal("invalid_input", `${contract.name} has no state ${JSON.stringify(state)}.${hint}`);
    }
    const asWritten = strict === undefined || strict === contract.definition.options.strict;
    this.contract = asWritten ? contract : contract.withStrict(strict);
    this.#limits = limits;
    this.#state = state;
  }

  get id(): { name: string; version: string } {
    return { name: this.contract.name, version: this.contract.version };
  }

  readonly judge = (value: unknown, ruleResults?: Uint8Array): Judged => {
    const { maxDepth } = this.#limits;
    if (exceedsDepth(value, maxDepth)) return { value, findings: [tooDeep(maxDepth)] };
    return this.contract.judge(value, undefined, this.#state, ruleResults);
  };

  ofValue(given: unknown): Verdict {
    const { value, findings } = this.judge(given);
    return verdictOf(findings.map(toViolation), given, value);
  }

  ofText(text: string): Verdict {
    const bytes = Buffer.from(text);
    const given = decodeJson(bytes, this.#limits);
    if (given instanceof Undecodable) return verdictOf([placeFault(text, toViolation(given.finding))]);
    const { value, findings } = this.judge(given);
    const repeats = this.contract.rejectsDuplicateKeys ? duplicateKeys(bytes, this.#limits) : [];
    return verdictOf(placeViolations(text, [...repeats, ...findings].map(toViolation)), given, value);
  }
}

function verdictOf(violations: PlacedViolation[], given?: unknown, judged?: unknown): Verdict {
  const errors = violations.filter(({ severity }) => severity === "error");
  const warnings = violations.filter(({ severity }) => severity !== "error");
  const valid = errors.length === 0;
  return { valid, errors, warnings, ...(valid && judged !== given && { coerced: jsonText(judged) }) };
}
