import type { Keyword } from "../keywords/keyword.js";
import { type Complaint, NOTHING_ALLOWED, surplusItem, UNEXPECTED_KEY } from "../report/complaint.js";
import type { SchemaNode } from "../schema/node.js";
import { type Code, identifier, join, js } from "./code.js";
import { ownValue, ownView, TYPE_TESTS } from "./kinds.js";
import type { Program } from "./program.js";

/** A key's or an item's value, and the key or index. */
export interface Member {
  readonly key: Code | string | number;
  readonly value: Code;
}

interface Output {
  readonly program: Program;
  readonly explaining: boolean;
  readonly nameOf: (node: SchemaNode) => Code;
  readonly lines: Code[];
  locals: number;
}

/**
 * Where a keyword writes its code: one schema, applied to one value. The keyword says what must hold,
 * and the site turns that into `return false` in a test, or into a fault in an explanation.
 */
export class Site {
  readonly node: SchemaNode;
  readonly value: Code;
  readonly #output: Output;
  readonly #fields = new Map<string, Code>();
  #object: Code | undefined;

  /** The statements of a function of `value`, `depth` and, when explaining, `faults`. */
  static emit(node: SchemaNode, program: Program, explaining: boolean, nameOf: Output["nameOf"]): Code {
    const output = { program, explaining, nameOf, lines: [], locals: 0 };
    new Site(node, js`value`, output).#emitKeywords();
    return join(output.lines, js`\n`);
  }

  private constructor(node: SchemaNode, value: Code, output: Output) {
    this.node = node;
    this.value = value;
    this.#output = output;
  }

  get explaining(): boolean {
    return this.#output.explaining;
  }

  get program(): Program {
    return this.#output.program;
  }

  /** The value with only its own keys; undefined if it is no object. */
  get object(): Code {
    this.#object ??= this.local(ownView(this.value));
    return this.#object;
  }

  /** A key's value, read once for all keywords; so the first to ask must not be inside a block. */
  field(key: string): Code {
    const field = this.#fields.get(key) ?? this.local(ownValue(this.object, key));
    this.#fields.set(key, field);
    return field;
  }

  line(statement: Code): void {
    this.#output.lines.push(statement);
  }

  local(initial: Code): Code {
    const name = this.#newName();
    this.line(js`let ${name} = ${initial};`);
    return name;
  }

  when(condition: Code, then: () => void, otherwise?: () => void): void {
    this.#block(js`if (${condition})`, then);
    if (otherwise) this.#block(js`else`, otherwise);
  }

  /** A key whose value is undefined is absent, as it would be once written as JSON. */
  eachKey(body: (member: Member & { key: Code }) => void): void {
    const key = this.#newName();
    this.#block(js`for (const ${key} in ${this.object})`, () => {
      const value = this.local(js`${this.object}[${key}]`);
      this.line(js`if (${value} === undefined) continue;`);
      body({ key, value });
      this.#stopWhenFull();
    });
  }

  eachItem(from: number, body: (member: Member & { key: Code }) => void): void {
    const key = this.#newName();
    this.#block(js`for (let ${key} = ${from}; ${key} < ${this.value}.length; ${key}++)`, () => {
      body({ key, value: this.local(js`${this.value}[${key}]`) });
      this.#stopWhenFull();
    });
  }

  assert(condition: Code, complaint: () => Complaint, member?: Member): void {
    this.when(js`!(${condition})`, () => this.fail(complaint, member));
  }

  fail(complaint: () => Complaint, member?: Member): void {
    if (!this.explaining) this.line(js`return false;`);
    else if (member) this.line(js`faults.add(${complaint()}, ${member.value}, [${member.key}]);`);
    else this.line(js`faults.add(${complaint()}, ${this.value}, []);`);
  }

  /** Whether a subschema accepts this value, or a member of it. */
  passes(node: SchemaNode, member?: Code): Code {
    if (node.acceptsAll) return js`true`;
    const test = this.#output.nameOf(withoutAliases(node));
    return member ? js`${test}(${member}, depth + 1)` : js`${test}(${this.value}, depth)`;
  }

  /** The value must pass a subschema, whose faults are its own. */
  apply(node: SchemaNode): void {
    if (this.explaining)
      this.line(js`faults.include(${this.program}.explain(${node}, ${this.value}, depth));`);
    else this.#demand(node);
  }

  applyToKey(node: SchemaNode, member: Member): void {
    if (node.rejectsAll) this.fail(() => UNEXPECTED_KEY, member);
    else this.#applyToMember(node, member);
  }

  applyToItem(node: SchemaNode, member: Member, keyword: string): void {
    if (node.rejectsAll) this.fail(() => surplusItem(keyword), member);
    else this.#applyToMember(node, member);
  }

  #applyToMember(node: SchemaNode, { key, value }: Member): void {
    const explain = js`faults.include(${this.program}.explain(${node}, ${value}, depth + 1), ${key});`;
    if (!this.explaining) this.#demand(node, value);
    else if (node.edges.length > 0) this.line(explain);
    else {
      // Most members are plain and valid, and are not worth a function of their own.
      const test = Site.emit(node, this.program, false, this.#output.nameOf);
      this.line(js`if (!((value) => {\n${test}\nreturn true;\n})(${value})) ${explain}`);
    }
  }

  #demand(node: SchemaNode, member?: Code): void {
    const target = withoutAliases(node);
    if (isPlain(target)) new Site(target, member ?? this.value, this.#output).#emitKeywords();
    else this.line(js`if (!${this.passes(target, member)}) return false;`);
  }

  #emitKeywords(): void {
    const { keywords, settings, rejectsAll } = this.node;
    if (rejectsAll) this.fail(() => NOTHING_ALLOWED);
    const emit = (keyword: Keyword) => keyword.emit?.(this, Reflect.get(settings, keyword.name));
    const done = new Set<Keyword["on"]>();
    for (const keyword of keywords) {
      const { on } = keyword;
      if (on === undefined) emit(keyword);
      else if (!done.has(on)) this.#forType(on, () => keywords.filter((other) => other.on === on).map(emit));
      done.add(on);
    }
  }

  /** A value of the wrong type has already been turned away by `type`, if the schema has one. */
  #forType(kind: NonNullable<Keyword["on"]>, body: () => void): void {
    const types = this.node.settings.type?.map((type) => (type === "integer" ? "number" : type));
    if (types && !types.includes(kind)) return;
    if (types?.every((type) => type === kind)) body();
    else if (kind === "object") this.when(js`${this.object} !== undefined`, body);
    else this.when(TYPE_TESTS[kind](this.value), body);
  }

  #block(head: Code, body: () => void): void {
    this.line(js`${head} {`);
    body();
    this.line(js`}`);
  }

  #stopWhenFull(): void {
    if (this.explaining) this.line(js`if (faults.overflowing) return;`);
  }

  #newName(): Code {
    return identifier("local", this.#output.locals++);
  }
}

/** It has no subschemas but its concept's constraints, which then cost what its own keywords would. */
const isPlain = ({ edges, location }: SchemaNode): boolean =>
  edges.every(
    ({ target }) =>
      target.edges.length === 0 &&
      target.location.document.askedBy !== undefined &&
      location.document.askedBy === undefined,
  );

/** A schema that only refers to another has the same verdict, and needs no function of its own. */
export function withoutAliases(node: SchemaNode): SchemaNode {
  const { $ref } = node.settings;
  return $ref && node.keywords.every(({ name, emit }) => name === "$ref" || !emit)
    ? withoutAliases($ref)
    : node;
}
