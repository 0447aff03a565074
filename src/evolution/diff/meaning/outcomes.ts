import { isNumeric, type Numeric } from "../../../value/exact-number.js";
import type { PathSegment } from "../../../value/path.js";
import type { Shape } from "../../../value/shape.js";
import type { Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Expression } from "./expression.js";

type Path = readonly PathSegment[];

/** When an expression is true, false and SQL's unknown. Otherwise it cannot be evaluated. */
export interface Outcomes {
  readonly yes: Term;
  readonly no: Term;
  readonly unknown: Term;
}

/** Where `applies` holds of the message, the expression is true just when `holds` does. */
interface Exact {
  readonly applies: Term;
  readonly holds: Term;
}

export const TIME_FORMATS = ["date", "date-time", "timestamp-millis", "timestamp-micros"];
const MIRRORED: Readonly<Record<string, string>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "=": "=",
  "<>": "<>",
};
/** In SQL these are unknown as soon as their first operand is null. */
const STRICT = [...Object.keys(MIRRORED), "BETWEEN", "IN", "~"];

export interface RuleContext {
  readonly terms: Terms;
  readonly language: "sql" | "cel";
  readonly shape: Shape;
  /** Stands for a statement about an expression that is not understood. */
  opaque(what: string, expression: Expression): Term;
}

/** Understands logic, tests for null, and comparisons of a field. It need only be right where the schema holds. */
export class Reader {
  readonly #context: RuleContext;
  readonly #terms: Terms;

  constructor(context: RuleContext) {
    this.#context = context;
    this.#terms = context.terms;
  }

  outcomes(expression: Expression): Outcomes {
    const terms = this.#terms;
    if (expression.kind === "literal" && typeof expression.value === "boolean")
      return this.#decided(terms.constant(expression.value));
    if (expression.kind !== "call") return this.#leaf(expression, this.#compare("=", expression, true));
    const { name, args } = expression;
    const [first, second, third] = args;
    if (name === "AND") return args.map((arg) => this.outcomes(arg)).reduce((a, b) => this.#and(a, b));
    if (name === "OR")
      return not(args.map((arg) => not(this.outcomes(arg))).reduce((a, b) => this.#and(a, b)));
    if (name === "NOT" && first) return not(this.outcomes(first));

    const field = this.#field(first);
    if (field && name === "IS NULL") return this.#decided(this.#isNull(field.path));
    if (field && name === "has") return this.#decided(terms.not(this.#isNull(field.path)));
    if (name === "~" || name === "matches") {
      const source = literalOf(second);
      const exact =
        field && typeof source === "string"
          ? this.#at(field.path, terms.kind("string"), terms.matches(source))
          : undefined;
      return this.#leaf(expression, exact);
    }
    if (name === "BETWEEN") {
      const ends = [
        this.#compare(">=", first, literalOf(second)),
        this.#compare("<=", first, literalOf(third)),
      ];
      return this.#leaf(
        expression,
        this.#joined(ends, (each) => terms.all(each)),
      );
    }
    if (name === "IN" || (name === "in" && second?.kind === "call" && second.name === "list")) {
      const options = name === "in" && second?.kind === "call" ? second.args : args.slice(1);
      const each = options.map((option) => this.#compare("=", first, literalOf(option)));
      return this.#leaf(
        expression,
        this.#joined(each, (all) => terms.any(all)),
      );
    }
    const mirrored = Object.hasOwn(MIRRORED, name) ? MIRRORED[name] : undefined;
    if (mirrored === undefined) return this.#leaf(expression, undefined);
    return this.#leaf(
      expression,
      this.#compare(name, first, literalOf(second)) ??
        this.#compare(mirrored, second, literalOf(first)) ??
        this.#order(name, first, second),
    );
  }

  #and(a: Outcomes, b: Outcomes): Outcomes {
    const terms = this.#terms;
    // SQL stops at the first operand that cannot be evaluated. CEL goes on, in case a later one is false.
    const goesOn = this.#context.language === "sql" ? terms.or(a.yes, a.unknown) : terms.true;
    return {
      yes: terms.and(a.yes, b.yes),
      no: terms.or(a.no, terms.and(goesOn, b.no)),
      unknown: terms.or(terms.and(a.unknown, terms.or(b.yes, b.unknown)), terms.and(a.yes, b.unknown)),
    };
  }

  #decided(yes: Term): Outcomes {
    return { yes, no: this.#terms.not(yes), unknown: this.#terms.false };
  }

  #leaf(expression: Expression, exact: Exact | undefined): Outcomes {
    const terms = this.#terms;
    const { language, opaque } = this.#context;
    const { applies, holds } = exact ?? { applies: terms.false, holds: terms.false };
    const isNull = language === "sql" ? this.#hasNullOperand(expression, exact !== undefined) : terms.false;
    const otherwise = terms.not(terms.or(applies, isNull));
    const [yes, no] = [opaque("true", expression), opaque("false", expression)];
    const unknown = language === "sql" ? opaque("unknown", expression) : terms.false;
    return {
      yes: terms.or(terms.and(applies, holds), terms.and(otherwise, yes)),
      no: terms.or(terms.and(applies, terms.not(holds)), terms.and(otherwise, terms.not(yes), no)),
      unknown: terms.or(isNull, terms.and(otherwise, terms.not(yes), terms.not(no), unknown)),
    };
  }

  #hasNullOperand(expression: Expression, isPlain: boolean): Term {
    const args =
      expression.kind === "call" ? (STRICT.includes(expression.name) ? expression.args : []) : [expression];
    // A later operand is reached only if the first can be evaluated.
    const operands = args
      .slice(0, isPlain ? 2 : 1)
      .flatMap((arg) => this.#field(arg) ?? this.#measured(arg) ?? []);
    return this.#terms.any(operands.map(({ path }) => this.#isNull(path)));
  }

  /** A field, or its length, against a constant. */
  #compare(operator: string, subject: Expression | undefined, value: unknown): Exact | undefined {
    const terms = this.#terms;
    const [field, measured] = [this.#field(subject), this.#measured(subject)];
    if (measured && typeof value === "number") {
      const kinds = this.#context.language === "sql" ? (["string"] as const) : (["string", "array"] as const);
      const atLeast = (least: number) => terms.any(kinds.map((kind) => terms.size(kind, least)));
      const holds = this.#ordered(
        operator,
        terms.not(atLeast(Math.ceil(value))),
        atLeast(Math.floor(value) + 1),
      );
      return this.#at(measured.path, terms.kind(...kinds), holds);
    }
    if (!field || field.isTime || value === undefined) return undefined;
    if (isNumeric(value)) return this.#at(field.path, terms.number, this.#against(operator, value));
    if (operator !== "=" && operator !== "<>") return undefined;
    if (value === null && this.#context.language === "sql") return undefined;
    const applies =
      value === null ? terms.true : terms.kind(typeof value === "string" ? "string" : "boolean");
    const equal = terms.among([value]);
    return this.#at(field.path, applies, operator === "=" ? equal : terms.not(equal));
  }

  #against(operator: string, limit: Numeric): Term {
    const terms = this.#terms;
    return this.#ordered(operator, terms.not(terms.above(limit, true)), terms.above(limit, false));
  }

  /** Two fields that hold numbers. Which is greater is not known, but it is the same in every rule. */
  #order(operator: string, left: Expression | undefined, right: Expression | undefined): Exact | undefined {
    const terms = this.#terms;
    const [a, b] = [this.#field(left), this.#field(right)];
    if (!left || !right || !a || !b || a.isTime || b.isTime) return undefined;
    if (left.text > right.text) return this.#order(MIRRORED[operator] ?? operator, right, left);
    const atom = (sign: string) =>
      terms.opaque(`${left.text} ${sign} ${right.text}`, { reads: [a.path, b.path] });
    return {
      applies: terms.and(terms.at(a.path, terms.number), terms.at(b.path, terms.number)),
      holds: this.#ordered(operator, atom("<"), terms.and(terms.not(atom("<")), atom(">"))),
    };
  }

  #ordered(operator: string, less: Term, greater: Term): Term {
    const terms = this.#terms;
    if (operator === "<" || operator === ">=") return operator === "<" ? less : terms.not(less);
    if (operator === ">" || operator === "<=") return operator === ">" ? greater : terms.not(greater);
    return operator === "<>" ? terms.or(less, greater) : terms.not(terms.or(less, greater));
  }

  #at(path: Path, applies: Term, holds: Term): Exact {
    return { applies: this.#terms.at(path, applies), holds: this.#terms.at(path, holds) };
  }

  #joined(parts: readonly (Exact | undefined)[], join: (terms: Term[]) => Term): Exact | undefined {
    if (parts.length === 0 || !parts.every((part) => part !== undefined)) return undefined;
    return {
      applies: this.#terms.all(parts.map(({ applies }) => applies)),
      holds: join(parts.map(({ holds }) => holds)),
    };
  }

  #isNull(path: Path): Term {
    return this.#terms.not(this.#terms.at(path, this.#terms.not(this.#terms.kind("null"))));
  }

  /** Only a name that is spelt as in the schema is sure to mean that key. */
  #field(expression: Expression | undefined): { path: Path; isTime: boolean } | undefined {
    if (expression?.kind !== "field" || expression.path.length === 0) return undefined;
    let shape: Shape | undefined = this.#context.shape;
    for (const key of expression.path)
      shape = typeof key === "string" && shape?.fieldNames.includes(key) ? shape.field(key) : undefined;
    return shape && { path: expression.path, isTime: TIME_FORMATS.includes(shape.format ?? "") };
  }

  #measured(expression: Expression | undefined): { path: Path } | undefined {
    const isLength =
      expression?.kind === "call" && ["LENGTH", "CHAR_LENGTH", "size"].includes(expression.name);
    return isLength ? this.#field(expression.args[0]) : undefined;
  }
}

const not = ({ yes, no, unknown }: Outcomes): Outcomes => ({ yes: no, no: yes, unknown });
const literalOf = (expression: Expression | undefined): unknown =>
  expression?.kind === "literal" ? expression.value : undefined;
