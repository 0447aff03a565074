import { didYouMean } from "../../errors/suggest.js";
import type { Frame } from "../frame.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { parameterOf } from "../parameter.js";
import { type Place, quoteName } from "../place.js";
import { RuleError } from "../rule-error.js";
import { access } from "./access.js";
import { Context } from "./context.js";
import { FUNCTIONS, METHODS, now } from "./functions.js";
import { listLiteral, mapLiteral, scalarLiteral, typeLiteral, writtenLiteral } from "./literals.js";
import { conditional, connective } from "./logic.js";
import { loopOver, MACROS } from "./macros.js";
import { OPERATORS, unrounded } from "./operators.js";
import { OPTIONAL_METHODS, presence } from "./optionals.js";
import type { Node } from "./parser.js";
import { type Site, STRING, type Term, typeAt } from "./term.js";

type NodeOf<Op extends Node["op"]> = Extract<Node, { op: Op }>;

/** Turns cel-js's tree into closures, and checks it against the schema on the way. */
export class Compiler {
  readonly places: Place[] = [];
  readonly context: Context;
  readonly #source: string;
  readonly #root: Place;
  readonly #frame: Frame;
  readonly #variables: [name: string, term: Term][] = [];
  readonly #keepsDigits: boolean;
  #depth = 0;

  /** With `keepsDigits`, arithmetic in doubles has no answer for a number that a double cannot hold. */
  constructor(source: string, root: Place, frame: Frame, keepsDigits = false) {
    this.#keepsDigits = keepsDigits;
    this.#source = source;
    this.#root = root;
    this.#frame = frame;
    this.context = new Context(frame);
  }

  /** A term that is used as a whole, and so counts as read. */
  value(node: Node): Term {
    const term = this.#read(this.#term(node));
    if (term.optional) throw new RuleError("an optional field needs .orValue(…) or .hasValue()", term.at);
    return term;
  }

  #read(term: Term): Term {
    if (term.type.place !== undefined) this.places.push(term.type.place);
    return term;
  }

  #values(nodes: readonly Node[]): Term[] {
    return nodes.map((node) => this.value(node));
  }

  #site(name: string, at: number): Site {
    return { name, at, frame: this.#frame };
  }

  #term(node: Node): Term {
    if (++this.#depth > MAX_NESTING) throw new RuleError(TOO_DEEP, node.start);
    const term = this.#compile(node);
    this.#depth--;
    return term;
  }

  #compile(node: Node): Term {
    const at = node.start;
    switch (node.op) {
      case "value":
        return writtenLiteral(node.args, this.#source.slice(at, node.end), at);
      case "list":
        return listLiteral(this.#values(node.args), at);
      case "map":
        return mapLiteral(
          node.args.map(([key, value]) => [this.value(key), this.value(value)]),
          at,
        );
      case "id":
        return this.#name(node.args, at);
      case ".":
      case ".?":
        return this.#member(node, scalarLiteral(node.args[1], node.pos));
      case "[]":
      case "[?]":
        return this.#member(node, this.value(node.args[1]));
      case "call":
        return this.#function(node.args[0], node.args[1], at);
      case "rcall":
        return this.#method(node);
      case "&&":
      case "||":
        return connective(this.#values(operandsOf(node)), this.#site(node.op, at));
      case "?:":
        return conditional(this.value(node.args[0]), this.value(node.args[1]), this.value(node.args[2]));
      case "!_":
      case "-_":
        return OPERATORS[node.op]([this.value(node.args)], this.#site(node.op.charAt(0), at));
      default: {
        const operands = this.#values(node.args);
        const args = this.#keepsDigits ? unrounded(node.op, operands) : operands;
        return OPERATORS[node.op](args, this.#site(node.op, at));
      }
    }
  }

  #variable(name: string): Term | undefined {
    return this.#variables.findLast(([declared]) => declared === name)?.[1];
  }

  #isGlobal(node: Node, name: string): boolean {
    return node.op === "id" && node.args === name && this.#variable(name) === undefined;
  }

  #name(name: string, at: number): Term {
    const frame = this.#frame;
    const known = this.#variable(name) ?? typeLiteral(name, at);
    if (known !== undefined) return { ...known, at };
    if (name === "message")
      return { type: typeAt(this.#root), at, constant: false, evaluate: () => frame.message };
    if (name === "headers") return this.context.headers(at);
    if (name === "key") return this.context.key(at);
    if (name === "params" && frame.params) throw new RuleError("name one parameter, as params.day", at);
    if (name === "now") return now([], this.#site(name, at));
    const advice = this.#root.shape?.fieldNames.includes(name)
      ? ` Did you mean ${quoteName(`message.${name}`)}?`
      : didYouMean(name, [
          "message",
          "headers",
          "key",
          "now",
          ...this.#variables.map(([declared]) => declared),
        ]);
    throw new RuleError(
      `unknown name ${quoteName(name)}.${advice || " A rule reads message, headers, key and now."}`,
      at,
    );
  }

  #member(node: NodeOf<"." | ".?" | "[]" | "[?]">, key: Term): Term {
    const [parent] = node.args;
    const how = {
      text: this.#source.slice(node.start, node.end),
      at: key.at,
      optional: node.op.includes("?"),
    };
    const name = key.constant ? key.evaluate() : undefined;
    if (typeof name === "string" && this.#isGlobal(parent, "headers")) return this.context.header(name, how);
    if (typeof name === "string" && this.#isGlobal(parent, "params"))
      return { type: STRING, optional: how.optional, ...parameterOf(this.#frame, name, key.at) };
    const container = this.#term(parent);
    const member = access(container, key, how);
    if (member.type.place === undefined) this.#read(container);
    return member;
  }

  #function(name: string, args: readonly Node[], at: number): Term {
    if (name === "has") {
      const [field, ...rest] = args;
      if (field === undefined || rest.length > 0 || ![".", ".?", "[]", "[?]"].includes(field.op)) {
        throw new RuleError("has takes one field, as in has(message.refund)", at);
      }
      return presence(this.#read(this.#term(field)), at);
    }
    const operation = FUNCTIONS.get(name);
    if (operation !== undefined) return operation(this.#values(args), this.#site(name, at));
    const advice = METHODS.has(name)
      ? ` Write it as x.${name}().`
      : didYouMean(name, ["has", ...FUNCTIONS.keys()]);
    throw new RuleError(`unknown function ${quoteName(name)}.${advice}`, at);
  }

  #method(node: NodeOf<"rcall">): Term {
    const [name, receiver, args] = node.args;
    if (this.#isGlobal(receiver, "math")) return this.#function(`math.${name}`, args, node.start);
    const site = this.#site(name, Math.max(this.#source.indexOf(name, receiver.end), 0));
    if (name === "bind" && this.#isGlobal(receiver, "cel")) return this.#bind(args, site);
    const onOptional = OPTIONAL_METHODS.get(name);
    if (onOptional !== undefined)
      return onOptional([this.#read(this.#term(receiver)), ...this.#values(args)], site);
    const term =
      this.#macro(receiver, args, site) ?? METHODS.get(name)?.(this.#values([receiver, ...args]), site);
    if (term !== undefined) return term;
    const advice = didYouMean(name, [...METHODS.keys(), ...MACROS.keys(), ...OPTIONAL_METHODS.keys()]);
    throw new RuleError(`unknown method ${quoteName(name)}.${advice}`, site.at);
  }

  #macro(receiver: Node, [declared, ...bodies]: readonly Node[], site: Site): Term | undefined {
    const macro = MACROS.get(site.name);
    if (macro === undefined) return undefined;
    const range = this.#term(receiver);
    const { each, variable } = loopOver(range, this.#frame.newCursor(), site);
    const misuse = new RuleError(
      `${site.name} takes a name and an expression, as in ${site.name}(x, x > 0)`,
      site.at,
    );
    if (declared?.op !== "id" || bodies.length > macro.most) throw misuse;
    const before = this.places.length;
    const [first, second] = this.#valuesWith(declared.args, variable, bodies);
    if (first === undefined) throw misuse;
    if (variable.type.place === undefined || this.places.length === before) this.#read(range);
    return { ...macro.compile({ each, variable, first, second }, site), at: range.at, constant: false };
  }

  #bind([declared, initial, ...bodies]: readonly Node[], { at }: Site): Term {
    const misuse = new RuleError("cel.bind takes a name, its value and an expression", at);
    if (declared?.op !== "id" || initial === undefined || bodies.length > 1) throw misuse;
    const held = this.#frame.newCursor();
    const { type, evaluate: find } = this.value(initial);
    const [body] = this.#valuesWith(
      declared.args,
      { type, at, constant: false, evaluate: () => held.item },
      bodies,
    );
    if (body === undefined) throw misuse;
    const evaluate = (): unknown => {
      held.item = find();
      return body.evaluate();
    };
    return { type: body.type, at, constant: false, evaluate };
  }

  #valuesWith(name: string, variable: Term, nodes: readonly Node[]): Term[] {
    this.#variables.push([name, variable]);
    const terms = this.#values(nodes);
    this.#variables.pop();
    return terms;
  }
}

/** `a && b && c` arrives as a tree that is as deep as the chain is long. */
function operandsOf(chain: NodeOf<"&&" | "||">): Node[] {
  const operands: Node[] = [];
  let node: Node = chain;
  while ((node.op === "&&" || node.op === "||") && node.op === chain.op) {
    operands.push(node.args[1]);
    node = node.args[0];
  }
  return [node, ...operands.reverse()];
}
