import { didYouMean } from "../../../errors/suggest.js";
import { isJsonObject } from "../../../value/json-value.js";
import { quote } from "../../../value/text.js";
import { allowanceOf, shareOf } from "./allowance.js";
import { metricCondition, queryCondition } from "./conditions.js";
import { type Draft, type DraftRule, given, type Path } from "./draft.js";
import { type Field, fieldNamed, labelOf } from "./field.js";
import { type QualityCheck, qualityCheck, type SchemaObject } from "./format.js";

/** A custom check of this engine holds a rule as a Weir contract writes it. */
export const ENGINE = "weir";

type Metric = NonNullable<QualityCheck["metric"]>;

/** What ODCS 3.0 wrote under `rule`. */
const OLDER_METRICS = new Map<string, Metric>([
  ["nullCheck", "nullValues"],
  ["validValues", "invalidValues"],
  ["duplicateCount", "duplicateValues"],
]);

const ARGUMENTS: Readonly<Record<Exclude<Metric, "rowCount"> | "sql", readonly string[]>> = {
  nullValues: [],
  missingValues: ["missingValues"],
  invalidValues: ["validValues", "pattern"],
  duplicateValues: ["properties"],
  sql: [],
};

/** Turns the `quality` of an object and of its properties into rules and keys, and warns of the rest. */
export function readChecks(object: SchemaObject, objectPath: Path, draft: Draft): void {
  for (const field of [undefined, ...draft.fields]) {
    const { quality, relationships } = field?.property ?? object;
    const owner = field?.path ?? objectPath;
    for (const index of (quality ?? []).keys()) {
      const path = [...owner, "quality", index];
      const check = draft.read(qualityCheck, path);
      const site = check && { check, path, object, field };
      const cause = site && addCheck(site, draft);
      if (site && cause) draft.notEnforced(path, subjectOf(site), cause);
    }
    for (const index of (relationships ?? []).keys()) {
      const subject = `a relationship of ${field ? labelOf(field) : quote(object.name)}`;
      draft.notEnforced([...owner, "relationships", index], subject, "a message is judged by itself");
    }
  }
}

/** A check, and where it stands. */
interface Site {
  readonly check: QualityCheck;
  readonly path: Path;
  readonly object: SchemaObject;
  readonly field: Field | undefined;
}

/** Adds the check to the draft, or gives the reason why it cannot be enforced. */
function addCheck(site: Site, draft: Draft): string | undefined {
  const { check, path, object, field } = site;
  const kind = kindOf(check);
  if (kind === "text") return "it is in words";
  if (kind === "custom") return addNative(site, draft);
  if (kind === "library") return `Weir does not know the rule ${quote(check.rule ?? "")}`;
  if (kind === "rowCount") return "a stream has no total of rows";
  const stray = Object.keys(check.arguments ?? {}).find((key) => !ARGUMENTS[kind].includes(key));
  if (stray) return `Weir does not know its argument ${quote(stray)}.${didYouMean(stray, ARGUMENTS[kind])}`;
  const share = allowanceOf(check, kind !== "sql");
  if (typeof share === "string") return share;
  if (kind === "duplicateValues") return addKey(site, share, draft);

  const condition =
    kind === "sql"
      ? queryCondition(check.query ?? "", object, field)
      : field && metricCondition(kind, check, path, field, draft);
  if (!condition) return "it names no property";
  if ("cause" in condition) return condition.cause;
  // A message that may be among the allowed few cannot be dead-lettered.
  const threshold = share > 0 && { severity: "warning", mostly: shareOf(1 - share) };
  draft.rules.push({ path, subject: subjectOf(site), rule: { ...ruleOf(site), ...condition, ...threshold } });
  return undefined;
}

function addNative(site: Site, draft: Draft): string | undefined {
  const { engine, implementation } = site.check;
  if (engine !== ENGINE) return `it is for the engine ${quote(engine ?? "")}`;
  const path = [...site.path, "implementation"];
  if (isJsonObject(implementation)) {
    const rule = { ...ruleOf(site), ...implementation };
    draft.rules.push({ path, subject: subjectOf(site), rule, isNative: true });
  } else draft.refuse(path, 'implementation must be a mapping with "sql" or "cel".');
  return undefined;
}

function addKey(site: Site, share: number, draft: Draft): string | undefined {
  const named = site.check.arguments?.properties?.map((key) => fieldNamed(draft.fields, key)) ?? [site.field];
  const fields = named.filter((found) => found !== undefined);
  if (fields.length === 0 || fields.length < named.length)
    return "arguments.properties must name properties of this object";
  draft.keys.push({ path: site.path, subject: subjectOf(site), fields, share });
  return undefined;
}

function ruleOf({ check, field }: Site): DraftRule["rule"] {
  return {
    name: check.name || check.id || (field ? `${labelOf(field)}_${kindOf(check)}` : kindOf(check)),
    severity: /^(warn(ing)?|info)$/i.test(check.severity ?? "") ? "warning" : "error",
    ...given({ description: check.description }),
  };
}

function subjectOf({ check, object, field }: Site): string {
  const title = check.name || check.id;
  if (title) return `the check ${quote(title)}`;
  return `the ${kindOf(check)} check of ${field ? labelOf(field) : quote(object.name)}`;
}

/** Its metric, or else its type. */
function kindOf(check: QualityCheck): Metric | NonNullable<QualityCheck["type"]> {
  const { metric, rule, query, engine } = check;
  const type = check.type ?? (query ? "sql" : engine ? "custom" : (metric ?? rule) ? "library" : "text");
  if (type !== "library") return type;
  return metric ?? OLDER_METRICS.get(rule ?? "") ?? qualityCheck.shape.metric.safeParse(rule).data ?? type;
}
