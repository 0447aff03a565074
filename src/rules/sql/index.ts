import { didYouMean } from "../../errors/suggest.js";
import type { Frame } from "../frame.js";
import { parameterOf } from "../parameter.js";
import { type Place, pathOf, quoteName, rootPlace } from "../place.js";
import type { Language } from "../predicate.js";
import { RuleError } from "../rule-error.js";
import { AGGREGATES } from "./aggregates.js";
import { coerce, derive, type Expression, type Type } from "./expression.js";
import { type Crossing, fieldExpression, locate, type Reach, reachIn } from "./fields.js";
import { FUNCTIONS } from "./functions.js";
import { folding } from "./loops.js";
import { OPERATORS } from "./operators.js";
import { parse } from "./parser.js";
import { arraysOf, Scope } from "./scope.js";
import { argument, requireCount } from "./signature.js";
import { type Call, type Field, type Literal, type Node, OUTSIDE, PARAMETER } from "./syntax.js";

export const compileSql: Language = (source, shape, frame) => {
  const compiler = new Compiler(rootPlace(shape), frame);
  const { evaluate } = coerce(compiler.compile(parse(source), undefined), "boolean", "a rule");
  return { passes: () => evaluate() as boolean | null, places: compiler.places, contextReads: [] };
};

export class Compiler {
  readonly places: Place[] = [];
  readonly #root: Place;
  readonly #frame: Frame;

  constructor(root: Place, frame: Frame) {
    this.#root = root;
    this.#frame = frame;
  }

  compile(node: Node, scope: Scope | undefined, reach: Reach = "items"): Expression {
    if (node.kind === "literal") return derive(typeOf(node), node.at, [], () => node.value);
    if (node.kind === "field") return this.#field(node, scope, scope === undefined ? "array" : reach);
    if (node.name === PARAMETER) {
      const { value: name } = argument(node.args, 0) as Literal;
      return { type: "text", ...parameterOf(this.#frame, String(name), node.at) };
    }
    if (node.name === OUTSIDE) {
      if (scope !== undefined) scope.correlated = true;
      return this.compile(argument(node.args, 0), scope?.outer);
    }
    return this.#aggregate(node, scope) ?? this.#operation(node, scope);
  }

  #field(field: Field, scope: Scope | undefined, reach: Reach): Expression {
    const place = locate(field, this.#root, crossingIn(scope), reach);
    this.places.push(place);
    return fieldExpression(place, this.#frame, field.at);
  }

  #operation({ name, args, at, distinct, filtered }: Call, scope: Scope | undefined): Expression {
    const operation = FUNCTIONS[name] ?? OPERATORS[name];
    if (operation === undefined) {
      const advice = didYouMean(name, [...Object.keys(FUNCTIONS), ...Object.keys(AGGREGATES)]);
      throw new RuleError(`unknown function ${quoteName(name)}.${advice}`, at);
    }
    if (distinct || filtered)
      throw new RuleError(`${name} is no aggregate, so it takes no DISTINCT or FILTER`, at);
    const inputs = args.map((arg) => this.compile(arg, scope, reachIn(name)));
    return operation(inputs, { name, at, frame: this.#frame });
  }

  #aggregate(node: Call, outer: Scope | undefined): Expression | undefined {
    const { name, at, args, distinct = false, filtered } = node;
    const aggregate = AGGREGATES[name];
    if (aggregate === undefined) return undefined;
    const frame = this.#frame;
    const site = { name, at, frame };
    requireCount(filtered ? args.slice(0, -1) : args, site, 1);

    const scope = new Scope(outer);
    const loops = arraysOf(node, this.#root, outer).map((found) => {
      const array = rebound(found, scope);
      const cursor = frame.newCursor();
      scope.cursors.set(pathOf(array.steps), cursor);
      return { array, cursor };
    });
    const fold = aggregate(this.compile(argument(args, 0), scope), site);
    const filter = filtered ? coerce(this.compile(argument(args, 1), scope), "boolean", "FILTER") : undefined;
    const run = folding(fold, loops, { filter, distinct }, frame);
    const evaluate = outer === undefined || scope.correlated ? run : once(run, frame);
    return { type: fold.type, time: fold.time, at, constant: false, evaluate };
  }
}

export function typeOf({ value }: Literal): Type {
  if (value === null) return "null";
  if (typeof value === "string") return "text";
  return typeof value === "boolean" ? "boolean" : "number";
}

export function crossingIn(scope: Scope | undefined): Crossing {
  return (array, offset) => {
    const path = pathOf(array.steps);
    const cursor = scope?.use(path);
    if (cursor !== undefined) return cursor;
    throw new RuleError(
      `${path} is an array. Use an aggregate such as EVERY or SUM, or an index, as ${path}[0]`,
      offset,
    );
  };
}

/** The same place, reached through the cursors of `scope`. */
export function rebound(place: Place, scope: Scope): Place {
  const steps = place.steps.map((step, at) =>
    typeof step === "object" ? (scope.use(pathOf(place.steps.slice(0, at))) ?? step) : step,
  );
  return { ...place, steps };
}

function once(evaluate: Expression["evaluate"], frame: Frame): Expression["evaluate"] {
  const held = frame.newCursor();
  return () => {
    if (held.item === undefined) held.item = evaluate();
    return held.item as ReturnType<Expression["evaluate"]>;
  };
}
