import type { Catalog } from "../catalog/catalog.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Message } from "../transport/ports.js";
import { describeValue, REDACTED } from "../value/describe.js";
import { isNumeric } from "../value/exact-number.js";
import { fieldAt } from "../value/json-object.js";
import { headerText } from "../value/message-context.js";
import type { ContractRef, DeadLetterReason } from "../value/outcome.js";
import { formatPath, ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";
import { besideInputs } from "./beside-inputs.js";
import { NO_CONTRACT, versionForAnything } from "./no-contract.js";
import type { ContractsByType, Policy } from "./policy.js";
import type { Shadow } from "./shadows.js";
import { type Version, Versions, versionOf } from "./versions.js";

export const VERSION_HEADER = "weir-contract-version";
const MOST_LISTED = 10;

/** Why no contract judges a message. */
export interface Unmatched {
  readonly reason: Extract<DeadLetterReason, "unknown_type" | "unknown_version" | "retired_version">;
  readonly ref: ContractRef;
  readonly finding: Finding;
}

export interface Selection {
  /** `value` is undefined for a message that could not be decoded. `schemaName` is its registered schema's. */
  select(message: Message, value: unknown, now: number, schemaName?: string): Version | Unmatched;
  /** In force or not. */
  versionsOf(name: string): readonly CompiledContract[];
  /** Those of the route's `key_contract`. */
  readonly keys?: Versions | undefined;
  /** Those of the route's `output_contract`. The best of them judges, whatever version a message names. */
  readonly output?: Pick<Versions, "name" | "range" | "choose"> | undefined;
  readonly outputShadow?: Shadow | undefined;
  /** Of the route's `contract`. */
  inForce(now: number): CompiledContract[];
  /** For each contract, the version that judges a message which names none. */
  leading(now: number): CompiledContract[];
  /** By the name of their contract. */
  readonly shadows: ReadonlyMap<string, Shadow>;
}

/** One version for every message, whatever its status. */
export function pinnedSelection(contract: CompiledContract): Selection {
  const version = versionOf(contract);
  const only = () => [contract];
  return { select: () => version, versionsOf: only, inForce: only, leading: only, shadows: new Map() };
}

/** Throws if the policy names a contract or a range that the catalog cannot meet. */
export function selectionFor(policy: Policy, catalog: Catalog, loadedAt: number): Selection {
  const { contract, versionField, defaultVersion } = policy;
  const ranges =
    contract && "map" in contract ? [...contract.map] : contract ? [["", contract] as const] : [];
  const byType = new Map(
    ranges.map(([type, range]) => [type, new Versions(catalog, range, defaultVersion, loadedAt)]),
  );
  const inForce = (now: number) => [
    ...new Set([...byType.values()].flatMap((each) => each.inForce(now).map((version) => version.contract))),
  ];
  const leading = (now: number) =>
    [...byType.values()]
      .map((versions) => versions.choose(undefined, now))
      .flatMap((version) => (typeof version === "string" ? [] : version.contract))
      .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index);
  const contracts = inForce(loadedAt);
  const { output, outputShadow, shadows } = besideInputs(policy, catalog, contracts, loadedAt);
  const keys = policy.keyContract && new Versions(catalog, policy.keyContract, undefined, loadedAt);
  const lists = { inForce, leading, shadows, keys, output, outputShadow, versionsOf: catalog.versionsOf };
  // In a wrapper, the event's own path is some tail of the field's.
  const tailsOf = (path: readonly string[]) =>
    policy.wrapping ? path.map((_, from) => path.slice(from)) : [path];
  const shown = (value: unknown, path: readonly string[] | undefined): string =>
    value !== undefined &&
    path &&
    contracts.some((each) => tailsOf(path).some((tail) => holdsPii(each, tail)))
      ? REDACTED
      : describeValue(value);

  function selectVersion(versions: Versions, message: Message, value: unknown, now: number) {
    const header = headerText(message.headers, VERSION_HEADER);
    const field = header === undefined ? versionField : undefined;
    const named = header ?? (field && fieldAt(value, field)) ?? undefined;
    const chosen = versions.choose(named === undefined ? undefined : (wordOf(named) ?? ""), now);
    if (typeof chosen !== "string") return chosen;
    const expected = `${versions.name}@${versions.range}`;
    const actual = shown(named, field);
    const text =
      named === undefined
        ? `every version of ${expected} is retired`
        : `version ${actual} of ${versions.name} is ${chosen === "retired_version" ? "retired" : `not one that this route takes (${versions.range})`}`;
    return unmatched(chosen, { name: versions.name, version: null }, field, expected, actual, text);
  }

  if (contract === undefined) {
    const anything = versionForAnything();
    return { ...lists, select: () => anything };
  }
  if (!("map" in contract)) {
    const only = byType.get("") as Versions;
    return { ...lists, select: (message, value, now) => selectVersion(only, message, value, now) };
  }

  const field = contract.by.kind === "field" ? contract.by.path : undefined;
  const types = [...byType.keys()];
  const expected = `one of ${types.slice(0, MOST_LISTED).join(", ")}${types.length > MOST_LISTED ? ", …" : ""}`;
  return {
    ...lists,
    select(message, value, now, schemaName) {
      const type = contract.by.kind === "schema_name" ? schemaName : typeOf(contract, message, value);
      const word = wordOf(type);
      const versions = word === undefined ? undefined : byType.get(word);
      if (versions) return selectVersion(versions, message, value, now);
      const actual = shown(type, field);
      const text = `${placeOf(contract)} must be ${expected}, but is ${type === undefined ? "missing" : actual}`;
      return unmatched("unknown_type", NO_CONTRACT, field, expected, actual, text);
    },
  };
}

function unmatched(
  reason: Unmatched["reason"],
  ref: ContractRef,
  field: readonly string[] | undefined,
  expected: string,
  actual: string,
  message: string,
): Unmatched {
  const path = field ? formatPath(field) : ROOT_PATH;
  const finding: Finding = { path, expected, actual, code: reason, severity: "error", message, label: path };
  return { reason, ref, finding };
}

function typeOf({ by }: ContractsByType, message: Message, value: unknown): unknown {
  if (by.kind === "field") return fieldAt(value, by.path);
  return by.kind === "header" ? headerText(message.headers, by.name) : message.properties?.routing_key;
}

function placeOf({ by }: ContractsByType): string {
  if (by.kind === "field") return formatPath(by.path);
  if (by.kind === "schema_name") return "the schema's name";
  return by.kind === "header" ? `the header ${by.name}` : "the routing key";
}

/** A type or version may be written as a number or a boolean. */
function wordOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return isNumeric(value) || typeof value === "boolean" ? String(value) : undefined;
}

function holdsPii({ shape }: CompiledContract, path: readonly string[]): boolean {
  let place: typeof shape | undefined = shape;
  for (const key of path) {
    if (place?.pii) return true;
    place = place?.field(key);
  }
  return place?.holdsPii ?? false;
}
