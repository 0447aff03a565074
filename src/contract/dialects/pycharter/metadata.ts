import type { Origin } from "../../../document/assembled-document.js";
import type { Document } from "../../../document/document.js";
import { valueAt } from "../../../document/value-at.js";
import type { Problem } from "../../../errors/load-error.js";
import { isJsonObject } from "../../../value/json-value.js";
import { writtenAt } from "../../identity.js";
import type { FieldRule } from "./field-rules.js";

type Path = readonly string[];

const STATUSES = new Map(Object.entries({ proposed: "draft", archived: "retired", inactive: "retired" }));
const TARGETS = {
  min_overall_score: "min_score",
  max_violation_rate: "max_violation_rate",
  min_completeness: "min_completeness",
};

/** A section is under `metadata` or, in older contracts, at the top. */
function sectionPath({ value }: Document, ...path: Path): Path {
  return valueAt(value, ["metadata", ...path]) === undefined ? path : ["metadata", ...path];
}

const textsIn = (value: unknown): string[] =>
  [value]
    .flat()
    .filter((item) => typeof item === "string" && item !== "")
    .map(String);

export function piiFields(document: Document): FieldRule[] {
  const section = sectionPath(document, "governance_rules", "pii_fields");
  const path = isJsonObject(valueAt(document.value, section)) ? [...section, "fields"] : section;
  return textsIn(valueAt(document.value, path)).map((field, index) => ({
    field,
    keyword: "pii",
    value: true,
    path: [...path, index],
  }));
}

/** PyCharter's metadata, as keys of Weir's format. All of it is kept under `x-pycharter` as well. */
export function readMetadata(
  document: Document,
  body: Path,
): { keys: Record<string, unknown>; origins: Origin[]; warnings: Problem[] } {
  const read = (...path: Path): unknown => valueAt(document.value, sectionPath(document, ...path));
  const list = (...path: Path): string[] | undefined => {
    const texts = textsIn(read(...path));
    return texts.length > 0 ? texts : undefined;
  };
  const role = (name: string): string[] | undefined => list("ownership", "roles", name);
  const status = list("status")?.[0]?.toLowerCase();
  const lineage = { sources: list("lineage", "pulls_from"), destinations: list("lineage", "pushes_to") };
  const lifecyclePath = read("lifecycle")
    ? sectionPath(document, "lifecycle")
    : sectionPath(document, "governance_rules", "lifecycle");
  const qualityPath = [...body, "data_quality"];
  const keys = {
    status: STATUSES.get(status ?? "") ?? status,
    description: list("description")?.[0],
    domain: list("domain")?.[0],
    tags: list("tags"),
    owner: (role("contract_owner") ??
      role("business_owner") ??
      list("ownership", "team") ??
      list("ownership", "owner"))?.[0],
    stewards: role("data_steward"),
    lineage: lineage.sources || lineage.destinations ? lineage : undefined,
    lifecycle: readLifecycle(document, lifecyclePath),
    quality: readTargets(valueAt(document.value, [...qualityPath, "targets"])),
    "x-pycharter": valueAt(document.value, ["metadata"]) ?? {},
  };
  const origins = [
    { at: ["status"], document, path: sectionPath(document, "status") },
    { at: ["lifecycle"], document, path: lifecyclePath },
    { at: ["quality"], document, path: [...qualityPath, "targets"] },
  ];
  const rulesPath = [...qualityPath, "rules"];
  const message =
    "data_quality rules are not checked. Write those that judge one message as rules in a Weir contract.";
  const warnings = valueAt(document.value, [...rulesPath, 0]) ? [document.problemAt(rulesPath, message)] : [];
  return { keys, origins, warnings };
}

function readLifecycle(document: Document, path: Path): unknown {
  const text = (key: string): string | undefined => writtenAt(document, [...path, key]);
  const name = text("state_machine_name");
  if (name === undefined) return undefined;
  return {
    machine: { name, version: text("machine_version") },
    state_field: text("state_field"),
    id_field: text("entity_id_field"),
  };
}

function readTargets(targets: unknown): unknown {
  if (!isJsonObject(targets)) return undefined;
  return Object.fromEntries(
    Object.entries(TARGETS).flatMap(([theirs, ours]) => (theirs in targets ? [[ours, targets[theirs]]] : [])),
  );
}
