import type { CompiledContract } from "../../contract/compiled-contract.js";
import { compileFormula } from "../../rules/formula.js";
import { MISSING, REDACTED } from "../../value/describe.js";
import { ROOT_PATH } from "../../value/path.js";
import type { Finding } from "../../value/violation.js";
import { QUOTES_NO_VALUE } from "../findings.js";
import { EACH, type FieldPath, formatFieldPath, parsePath } from "./field-path.js";
import { holdsPii, type PersonalData, type Side } from "./personal-data.js";
import { shapeAt } from "./record-shape.js";

const PLAIN_NAME = /^[A-Za-z_]\w*$/;

const generalOf = (path: readonly (string | number | typeof EACH)[]): FieldPath =>
  path.map((key) => (typeof key === "number" ? EACH : key));

/** Hides in one contract's findings what only the route's other contract marks `pii`. */
export class FindingRedactor {
  readonly #personal: PersonalData;
  readonly #side: Side;
  readonly #rules = new Map<CompiledContract, ReadonlySet<string>>();

  constructor(personal: PersonalData, side: Side) {
    this.#personal = personal;
    this.#side = side;
  }

  redact(findings: readonly Finding[], contract: CompiledContract): readonly Finding[] {
    if (findings.length === 0 || !this.#personal.isMarked) return findings;
    return findings.map((finding) => this.#redacted(finding, contract));
  }

  #redacted(finding: Finding, contract: CompiledContract): Finding {
    const { code, rule, expected, actual, message } = finding;
    const segments = (finding.path !== ROOT_PATH && parsePath(finding.path)) || [];
    const general = generalOf(segments);
    const masked = segments.map((key, at) => (this.#isPersonalKey(general, at, contract) ? REDACTED : key));
    const hidesKey = masked.some((key, at) => key !== segments[at]);
    const showsValue = !QUOTES_NO_VALUE.has(code) && actual !== REDACTED && actual !== MISSING;
    const hidesValue =
      showsValue &&
      (rule === undefined
        ? hidesKey || this.#personal.isAt(this.#side, general)
        : hidesKey || this.#revealingRules(contract).has(rule));
    if (!hidesKey && !hidesValue) return finding;

    const path = hidesKey ? formatFieldPath(masked) : finding.path;
    const quotation = `, but is ${actual}`;
    const demand = !hidesKey && message.endsWith(quotation) ? message.slice(0, -quotation.length) : undefined;
    return {
      ...finding,
      path,
      actual: hidesValue ? REDACTED : actual,
      message: rule === undefined ? (demand ?? `${path} fails ${code}: expected ${expected}`) : message,
    };
  }

  /** A function may have made a key of any value, so one that is not like a name is hidden with the values. */
  #isPersonalKey(path: FieldPath, at: number, { shape }: CompiledContract): boolean {
    const [key, parent] = [path[at], path.slice(0, at)];
    if (typeof key !== "string" || (at === 0 && key === "$key")) return false;
    if (shapeAt(shape, parent)?.fieldNames.includes(key)) return false;
    if (this.#personal.hasKeysAt(this.#side, parent)) return true;
    return !PLAIN_NAME.test(key) && this.#personal.isAt(this.#side, path.slice(0, at + 1));
  }

  /** A rule's violation shows all that it read, but for what its own contract marks. */
  #revealingRules(contract: CompiledContract): ReadonlySet<string> {
    const known = this.#rules.get(contract);
    if (known) return known;
    const { shape, definition } = contract;
    const reveals = (path: FieldPath) => !holdsPii(shape, path) && this.#personal.isAt(this.#side, path);
    const revealing = definition.rules.filter((rule) => {
      const { places, readsContext } = compileFormula(rule, "condition", shape, {});
      const paths = places.map(({ steps }) => steps.map((step) => (typeof step === "string" ? step : EACH)));
      return paths.some(reveals) || (readsContext && reveals([]));
    });
    const names = new Set(revealing.map(({ name }) => name));
    this.#rules.set(contract, names);
    return names;
  }
}
