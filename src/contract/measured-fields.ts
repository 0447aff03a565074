import type { PathSegment } from "../value/path.js";
import type { Shape } from "../value/shape.js";
import type { ContractDefinition } from "./definition.js";
import { findField } from "./field-path.js";

const PER_MILLISECOND: Readonly<Record<string, number>> = { "timestamp-millis": 1, "timestamp-micros": 1000 };

export interface MeasuredField {
  readonly name: string;
  readonly keys: readonly string[];
}

/** The fields that quality is measured on. */
export interface MeasuredFields {
  /** Each has a completeness of its own. Those that are `counted` make the message's. */
  readonly fields: readonly (MeasuredField & { readonly counted: boolean })[];
  /** `perMillisecond` is the unit of a time that is written as a number; NaN if the schema gives none. */
  readonly eventTime:
    | (MeasuredField & { readonly maxAge: number; readonly perMillisecond: number })
    | undefined;
  /** Empty when duplicates are not looked for. */
  readonly key: readonly MeasuredField[];
}

type Report = (path: readonly PathSegment[], message: string) => void;

/** Reports, by its path under `quality`, each field that cannot be measured. */
export function measuredFields(definition: ContractDefinition, root: Shape, report: Report): MeasuredFields {
  const { completeness_fields, freshness, duplicates } = definition.quality ?? {};

  function resolve(name: string, path: readonly PathSegment[]): (MeasuredField & { shape: Shape })[] {
    const field = findField(root, name);
    if ("fault" in field) report(path, field.fault);
    else if (field.segments.every((key) => typeof key === "string")) {
      return [{ name, keys: field.segments, shape: field.shape }];
    } else report(path, `${name} is inside a list. Name a field that a message has once, or write a rule.`);
    return [];
  }

  const listed = completeness_fields?.flatMap((name, index) => resolve(name, ["completeness_fields", index]));
  const counted = new Set(listed?.map(({ name }) => name) ?? expectedNames(definition, root));
  const fields = new Map(
    root.fieldNames.map((name): [string, MeasuredField] => [name, { name, keys: [name] }]),
  );
  for (const field of listed ?? []) fields.set(field.name, field);

  const [time] = freshness ? resolve(freshness.field, ["freshness", "field"]) : [];
  const perMillisecond = PER_MILLISECOND[time?.shape.format ?? ""] ?? Number.NaN;
  if (time && Number.isNaN(perMillisecond) && time.shape.types?.includes("string") === false) {
    const forms =
      "text such as 2026-01-05T10:00:00Z, or have the format timestamp-millis or timestamp-micros";
    report(["freshness", "field"], `${time.name} does not hold a time. It must be ${forms}.`);
  }
  return {
    fields: [...fields.values()].map(({ name, keys }) => ({ name, keys, counted: counted.has(name) })),
    eventTime: time && freshness && { ...time, maxAge: freshness.max_age, perMillisecond },
    key: duplicates?.key.flatMap((name, index) => resolve(name, ["duplicates", "key", index])) ?? [],
  };
}

/** An optional field is left out, or an order without a refund would count as incomplete. */
function expectedNames({ lifecycle }: ContractDefinition, root: Shape): readonly string[] {
  const excused = Object.values(lifecycle?.states ?? {}).flatMap((state) => state?.optional ?? []);
  const required = root.requiredNames.filter((name) => !excused.includes(name));
  return required.length > 0 ? required : root.fieldNames;
}
