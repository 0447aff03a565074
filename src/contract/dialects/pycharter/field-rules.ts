import type { Document } from "../../../document/document.js";
import { valueAt } from "../../../document/value-at.js";
import { isJsonObject } from "../../../value/json-value.js";
import type { PathSegment } from "../../../value/path.js";
import { refusal } from "../../refusal.js";

type Path = readonly PathSegment[];

/** Something said of a field outside the schema, which belongs in that field's schema. */
export interface FieldRule {
  readonly field: string;
  readonly keyword: "coercion" | "validations" | "pii";
  /** Which of the field's validations this is. */
  readonly name?: string;
  readonly value: unknown;
  readonly path: Path;
}

/** A rules section is `{ FIELD: … }` or a list of `{ target, … }`, either of them bare or under `rules`. */
export function readFieldRules(
  document: Document,
  at: Path,
  keyword: "coercion" | "validations",
): FieldRule[] {
  const section = valueAt(document.value, at) ?? {};
  const wrapped = isJsonObject(section) && "rules" in section;
  const [rules, path] = wrapped ? [section.rules ?? {}, [...at, "rules"]] : [section, at];

  function refuse(where: Path, message: string): never {
    throw refusal(document.problemAt(where, message));
  }

  function validation(field: string, name: string, settings: unknown, where: Path): FieldRule {
    if (!isJsonObject(settings)) return { field, keyword, name, value: settings, path: where };
    const { id: _id, severity, ...args } = settings;
    if (severity && (typeof severity !== "string" || severity.toLowerCase() !== "error")) {
      refuse(
        [...where, "severity"],
        "a validation is always an error. Write a warning as a rule in a Weir contract.",
      );
    }
    return { field, keyword, name, value: Object.keys(args).length > 0 ? args : null, path: where };
  }

  function fromList(entry: unknown, index: number): FieldRule {
    const where = [...path, index];
    const verb = keyword === "coercion" ? "operation" : "assertion";
    const name = valueAt(entry, [verb]);
    if (!isJsonObject(entry) || typeof entry.target !== "string" || typeof name !== "string") {
      refuse(where, `a rule needs "target" and "${verb}".`);
    }
    if (keyword === "coercion") return { field: entry.target, keyword, value: name, path: [...where, verb] };
    const parameters = isJsonObject(entry.parameters) ? entry.parameters : {};
    return validation(entry.target, name, { ...parameters, severity: entry.severity }, where);
  }

  function fromMapping([field, entry]: [string, unknown]): FieldRule[] {
    const where = [...path, field];
    if (!wrapped && (field === "version" || field === "title") && !isJsonObject(entry)) return [];
    if (keyword === "coercion")
      return [{ field, keyword, value: valueAt(entry, ["operation"]) ?? entry, path: where }];
    if (!isJsonObject(entry))
      refuse(where, "a field's validations are a mapping, such as { is_email: null }.");
    return Object.entries(entry).map(([name, settings]) =>
      validation(field, name, settings, [...where, name]),
    );
  }

  if (Array.isArray(rules)) return rules.map(fromList);
  if (isJsonObject(rules)) return Object.entries(rules).flatMap(fromMapping);
  return refuse(path, "rules must be a mapping from fields to their rules, or a list.");
}
