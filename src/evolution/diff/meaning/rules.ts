import type { CompiledContract } from "../../../contract/compiled-contract.js";
import type { RuleDefinition } from "../../../contract/format/rule.js";
import { compileCel } from "../../../rules/cel/index.js";
import { Frame } from "../../../rules/frame.js";
import { type Place, soleType } from "../../../rules/place.js";
import type { Predicate } from "../../../rules/predicate.js";
import { compileSql } from "../../../rules/sql/index.js";
import type { PathSegment } from "../../../value/path.js";
import type { Shape } from "../../../value/shape.js";
import { truncate } from "../../../value/text.js";
import type { Severity } from "../../../value/violation.js";
import type { Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import { type Expression, expressionOf, within } from "./expression.js";
import { Reader, TIME_FORMATS } from "./outcomes.js";

const MAX_SHOWN = 120;

export interface RuleMeaning {
  readonly name: string;
  readonly severity: Severity;
  /** For a person. */
  readonly source: string;
  /** The same for the same expression, however it is laid out. */
  readonly syntax: string;
  /** The rule passes. */
  readonly term: Term;
  /** 0 stands for any item. */
  readonly reads: readonly (readonly PathSegment[])[];
  readonly literals: readonly unknown[];
}

export const ruleMeanings = ({ definition, shape }: CompiledContract, terms: Terms): RuleMeaning[] =>
  definition.rules.map((rule) => meaningOf(rule, shape, terms));

const pathOf = ({ steps }: Place): PathSegment[] =>
  steps.map((step) => (typeof step === "object" ? 0 : step));

function meaningOf({ name, severity, sql, cel }: RuleDefinition, shape: Shape, terms: Terms): RuleMeaning {
  const [language, source] = sql === undefined ? (["cel", cel ?? ""] as const) : (["sql", sql] as const);
  let readsClock = false;
  const frame = new Frame(() => {
    readsClock = true;
    return 0;
  });
  const predicate = (language === "sql" ? compileSql : compileCel)(source, shape, frame);
  const expression = expressionOf(language, source);

  // The same text means something else over other types: `/` for one, or `<` between times.
  const opaque = (what: string, part: Expression): Term => {
    const places = placesIn(part, predicate.places);
    const types = places.map((place) => {
      const type = soleType(place.shape);
      const time = TIME_FORMATS.find((format) => format === place.shape?.format);
      return [pathOf(place), language === "sql" && type === "integer" ? "number" : type, time];
    });
    return terms.opaque(`${language} ${what} ${part.text} ${JSON.stringify(types)}`, {
      reads: places.map(pathOf),
    });
  };
  const { yes, unknown } = new Reader({ terms, language, shape, opaque }).outcomes(expression);
  const general = terms.or(yes, unknown);

  // With none of its fields there, any rule can simply be run.
  const reads = predicate.places.map(pathOf);
  const holders = reads.map((path) =>
    path.slice(
      0,
      [...path, 0].findIndex((step) => typeof step === "number"),
    ),
  );
  const isBare = terms.not(terms.any(holders.map((path) => terms.at(path, terms.true))));
  const passesBare = passes(predicate, frame);
  const isSettled = !readsClock && predicate.contextReads.length === 0 && terms.not(isBare) !== terms.true;
  return {
    name,
    severity,
    source: truncate(source.trim().replace(/\s+/g, " "), MAX_SHOWN),
    syntax: `${language} ${expression.text}`,
    term: isSettled ? terms.choose(isBare, terms.constant(passesBare), general) : general,
    reads,
    literals: within(expression).flatMap((part) => (part.kind === "literal" ? [part.value] : [])),
  };
}

/** The places under the top-level names that an expression uses. SQL's names may differ in case. */
function placesIn(expression: Expression, places: readonly Place[]): Place[] {
  const top = (path: readonly unknown[]) => (path.length === 0 ? undefined : String(path[0]).toLowerCase());
  const names = within(expression).flatMap((part) => (part.kind === "field" ? [top(part.path)] : []));
  const chosen = places.filter(
    ({ steps }) => names.includes(undefined) || typeof steps[0] !== "string" || names.includes(top(steps)),
  );
  const distinct = new Map(chosen.map((place) => [JSON.stringify(pathOf(place)), place]));
  return [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, place]) => place);
}

function passes(predicate: Predicate, frame: Frame): boolean {
  frame.message = {};
  try {
    return predicate.passes() !== false;
  } catch {
    return false;
  }
}
