import type { Limits } from "../../value/limits.js";
import { Faults } from "../report/faults.js";
import { Union } from "../report/union.js";
import type { SchemaNode } from "../schema/node.js";
import { type Code, evaluate, identifier, join, js } from "./code.js";
import { refuseNesting } from "./depth.js";
import { FREE_VISITS, forksUnder, Memory, type Test } from "./memory.js";
import { Site, withoutAliases } from "./site.js";

type Explain = (value: unknown, depth: number, faults: Faults) => void;
type Bounds = Pick<Limits, "maxDepth" | "maxErrors">;

/** Testing a value first saves explaining it, but testing at every level of a deep one is quadratic. */
const MAX_TESTED_DEPTH = 8;

/**
 * A schema's generated code. Keywords are emitted twice: as a test, which stops at the first fault and
 * builds nothing, and as an explanation, which only a value that failed runs. Both are made on first use.
 */
export class Program {
  readonly root: SchemaNode;
  readonly limits: Bounds;
  readonly memory = new Memory();
  readonly #tests = new Map<SchemaNode, Test>();
  readonly #explanations = new Map<SchemaNode, Explain>();
  readonly #unions = new Map<readonly SchemaNode[], Union>();
  readonly #forks: ReadonlySet<SchemaNode>;
  #explained: Map<SchemaNode, Map<unknown, Faults>> | undefined;
  #rootTest: Test | undefined;

  constructor(root: SchemaNode, limits: Bounds) {
    this.root = root;
    this.limits = limits;
    this.#forks = forksUnder(root);
  }

  accepts(value: unknown): boolean {
    this.#rootTest ??= this.#testOf(this.root);
    return this.#rootTest(value, 0);
  }

  passes(node: SchemaNode, value: unknown, depth: number): boolean {
    return this.#testOf(node)(value, depth);
  }

  /** All that is wrong with a value, by paths that start at it. */
  explain(node: SchemaNode, value: unknown, depth: number): Faults {
    const known = this.#explained?.get(node)?.get(value);
    if (known) return known;
    const worthTesting = depth < MAX_TESTED_DEPTH && node.edges.length > 0;
    if (worthTesting && this.passes(node, value, depth)) return Faults.NONE;
    return this.explainRefused(node, value, depth);
  }

  /** As `explain`, for a value that need not be tested first. */
  explainRefused(node: SchemaNode, value: unknown, depth: number): Faults {
    const faults = new Faults(this.limits.maxErrors);
    this.#explanationOf(node)(value, depth, faults);
    faults.reword(node.settings.error_message);
    faults.attribute(node.location.document.askedBy);
    if (this.#forks.has(node)) {
      this.#explained ??= new Map();
      this.#explained.set(node, (this.#explained.get(node) ?? new Map()).set(value, faults));
    }
    return faults;
  }

  /** The `anyOf` or `oneOf` of a node. */
  union(node: SchemaNode, branches: readonly SchemaNode[]): Union {
    const union = this.#unions.get(branches) ?? new Union(node, branches, this);
    this.#unions.set(branches, union);
    return union;
  }

  /** Drops what was remembered of a message, which its owner may change before the next check. */
  forget(): void {
    this.memory.clear();
    this.#explained = undefined;
  }

  #testOf(wanted: SchemaNode): Test {
    const known = this.#tests.get(wanted);
    if (known) return known;
    const first = withoutAliases(wanted);
    const test = this.#tests.get(first) ?? this.#makeTests(first);
    this.#tests.set(wanted, test);
    return test;
  }

  /** The tests that a node needs are made together, so that they call each other by name and can be inlined. */
  #makeTests(first: SchemaNode): Test {
    const nodes = new Set([first]);
    const nameOf = (node: SchemaNode): Code => {
      const made = this.#tests.get(node);
      if (!made) nodes.add(node);
      return made ? js`${made}` : identifier("schema", node.id);
    };
    const functions: Code[] = [];
    for (const node of nodes) functions.push(this.#declareTest(node, nameOf));
    const names = join([...nodes].map(nameOf), js`, `);
    const tests = evaluate(js`${join(functions, js`\n`)}\nreturn [${names}];`) as Test[];
    for (const [index, node] of [...nodes].entries()) this.#tests.set(node, tests[index] as Test);
    return tests[0] as Test;
  }

  #declareTest(node: SchemaNode, nameOf: (node: SchemaNode) => Code): Code {
    const body = js`{\n${this.#guard()}\n${Site.emit(node, this, false, nameOf)}\nreturn true;\n}`;
    if (!this.#forks.has(node)) return js`function ${nameOf(node)}(value, depth) ${body}`;
    const plain = js`${nameOf(node)}Plain`;
    return js`function ${plain}(value, depth) ${body}
      function ${nameOf(node)}(value, depth) {
        if (++${this.memory}.visits <= ${FREE_VISITS}) return ${plain}(value, depth);
        return ${this.memory}.recall(${plain}, value, depth);
      }`;
  }

  #explanationOf(node: SchemaNode): Explain {
    const known = this.#explanations.get(node);
    if (known) return known;
    const body = Site.emit(node, this, true, (other) => js`${this.#testOf(other)}`);
    const made = evaluate(
      js`return function (value, depth, faults) {\n${this.#guard()}\n${body}\n};`,
    ) as Explain;
    this.#explanations.set(node, made);
    return made;
  }

  #guard(): Code {
    return js`if (depth >= ${this.limits.maxDepth}) ${refuseNesting}(value);`;
  }
}
