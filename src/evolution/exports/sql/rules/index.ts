import { Cursor, Frame } from "../../../../rules/frame.js";
import { type Place, pathOf, rootPlace } from "../../../../rules/place.js";
import { fieldExpression, locate, type Reach, reachIn } from "../../../../rules/sql/fields.js";
import { crossingIn, rebound, typeOf } from "../../../../rules/sql/index.js";
import { parse } from "../../../../rules/sql/parser.js";
import { arraysOf, Scope } from "../../../../rules/sql/scope.js";
import { argument } from "../../../../rules/sql/signature.js";
import { type Call, type Literal, type Node, OUTSIDE } from "../../../../rules/sql/syntax.js";
import { isNumeric } from "../../../../value/exact-number.js";
import type { Shape } from "../../../../value/shape.js";
import { jsonCell } from "../cells.js";
import { and, FALSE } from "../logic.js";
import type { Cell, Table } from "../table.js";
import { Inexpressible, numberLiteral, textLiteral } from "../text.js";
import { aggregate, FOLDS } from "./aggregates.js";
import { ARITHMETIC } from "./arithmetic.js";
import { cast, tryCast } from "./casts.js";
import { CHOICES } from "./choices.js";
import { CONDITIONS } from "./conditions.js";
import { coerce, fromJson, type JsonTerm } from "./conversions.js";
import { NUMBER_FUNCTIONS } from "./numbers.js";
import type { Term, Translation } from "./term.js";
import { TEXT_FUNCTIONS } from "./texts.js";
import { TIME_FUNCTIONS } from "./times.js";

/** A guard repeats its operand, so nesting multiplies the text. */
const LONGEST_TERM = 500_000;

/** By the names that the rules' parser gives. */
const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  ...CONDITIONS,
  ...CHOICES,
  ...ARITHMETIC,
  ...NUMBER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
  CAST: cast,
  TRY_CAST: tryCast,
};

/** FALSE for a row that breaks a SQL rule, or for which the rule has no answer. Throws Inexpressible. */
export function ruleHolds(source: string, shape: Shape, table: Table): string {
  const term = new Translator(rootPlace(shape), table).translate(parse(source), undefined);
  const { sql, fault } = coerce(term, "boolean");
  return fault === FALSE ? sql : and(`(${fault} IS NOT TRUE)`, sql);
}

/** Goes through a rule as its compiler does, which has already accepted it. */
class Translator {
  readonly #root: Place;
  readonly #table: Table;
  readonly #aliases = new Map<Cursor, string>();

  constructor(root: Place, table: Table) {
    this.#root = root;
    this.#table = table;
  }

  translate(node: Node, scope: Scope | undefined, reach: Reach = "items"): Term {
    if (node.kind === "literal") return literalTerm(node);
    if (node.kind === "field")
      return this.#field(locate(node, this.#root, crossingIn(scope), scope ? reach : "array"));
    if (node.name === OUTSIDE) return this.translate(argument(node.args, 0), scope?.outer);
    const term = this.#aggregate(node, scope) ?? this.#operation(node, scope);
    if (term.sql.length + term.fault.length > LONGEST_TERM)
      throw new Inexpressible("more nesting than can be written out");
    return term;
  }

  #operation({ name, args }: Call, scope: Scope | undefined): Term {
    const translation = TRANSLATIONS[name];
    if (!translation) throw new Inexpressible(name);
    return translation(
      args.map((arg) => this.translate(arg, scope, reachIn(name))),
      name,
    );
  }

  #aggregate(node: Call, outer: Scope | undefined): Term | undefined {
    const fold = FOLDS[node.name];
    if (!fold) return undefined;
    const scope = new Scope(outer);
    const loops = arraysOf(node, this.#root, outer).map((found) => {
      const array = rebound(found, scope);
      const [cursor, alias] = [new Cursor(), `i${this.#aliases.size + 1}`];
      scope.cursors.set(pathOf(array.steps), cursor);
      this.#aliases.set(cursor, alias);
      return { array: fromJson(this.#cell(array).sql, "array"), alias };
    });
    const input = this.translate(argument(node.args, 0), scope);
    const filter = node.filtered
      ? coerce(this.translate(argument(node.args, 1), scope), "boolean")
      : undefined;
    return aggregate(fold(input), { loops, filter, distinct: node.distinct ?? false });
  }

  /** A value of the wrong type is read as null: the schema's check has counted its row. */
  #field(place: Place): Term {
    const { type, time } = fieldExpression(place, new Frame(Date.now), 0);
    const { sql, type: stored } = this.#cell(place);
    const term = { type, time, fault: FALSE };
    if (stored === "timestamptz") return { ...term, sql: `(${sql} AT TIME ZONE 'UTC')`, isInstant: true };
    if (stored === "date") return { ...term, sql: `${sql}::timestamp`, isInstant: true };
    if (stored !== "jsonb") return { ...term, sql: stored === "bigint" ? `${sql}::numeric` : sql };
    return { ...term, sql: type === "any" ? `nullif(${sql}, 'null')` : fromJson(sql, type as JsonTerm) };
  }

  #cell({ steps }: Place): Cell {
    const { message, columns } = this.#table;
    const start = message ?? columns.get(String(steps[0]));
    if (!start) throw new Inexpressible("a field that has no column");
    return steps.slice(message ? 0 : 1).reduce<Cell>(({ sql }, step) => {
      if (step instanceof Cursor) return jsonCell(`${this.#aliases.get(step)}.value`);
      // To an index, PostgreSQL's scalars are arrays of one.
      return jsonCell(
        typeof step === "number"
          ? `(${fromJson(sql, "array")} -> ${step})`
          : `(${sql} -> ${textLiteral(step)})`,
      );
    }, start);
  }
}

function literalTerm(literal: Literal): Term {
  const { value } = literal;
  const sql =
    typeof value === "string"
      ? textLiteral(value)
      : isNumeric(value)
        ? `${numberLiteral(value)}::numeric`
        : String(value).toUpperCase();
  return { type: typeOf(literal), sql, fault: FALSE, isConstant: true, literal };
}
