import type { SchemaNode } from "../../enforcer/schema/node.js";
import { isContainer } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import type { Term } from "./logic/term.js";
import { Terms } from "./logic/terms.js";
import { withoutNewFields } from "./meaning/new-fields.js";
import { RewritePlan } from "./meaning/rewrite-plan.js";
import { Rewriting } from "./meaning/rewriting.js";
import { type RuleMeaning, ruleMeanings } from "./meaning/rules.js";
import { type SchemaMeaning, schemaMeanings } from "./meaning/schemas.js";
import { Outline } from "./outline/place.js";
import { Solver } from "./solver/solver.js";
import { type Both, both, rootOf, SIDES, type Side, type Version } from "./version.js";

/** What a version demands of a message: its schema's part, or one rule's. */
export interface Demand {
  readonly term: Term;
  readonly rule?: RuleMeaning;
}

/** Two versions, put into the same terms. */
export class Comparison {
  readonly versions: Both<Version>;
  readonly terms = new Terms();
  readonly solver: Solver;
  readonly roots: Both<SchemaNode>;
  readonly outline: Outline;
  readonly schemas: Both<SchemaMeaning>;
  readonly rules: Both<readonly RuleMeaning[]>;
  readonly demands: Both<readonly Demand[]>;
  readonly coercedPaths: readonly PathSegment[][];
  readonly #established: Term;

  constructor(versions: Both<Version>) {
    const { terms } = this;
    const roots = both((side) => rootOf(versions[side]));
    this.versions = versions;
    this.roots = roots;
    this.solver = new Solver(
      terms,
      SIDES.flatMap((side) => textsIn(versions[side].contract.definition.examples.valid)),
    );
    this.outline = new Outline(roots);
    this.schemas = schemaMeanings(versions, roots, terms);
    this.rules = both((side) => ruleMeanings(versions[side].contract, terms));

    const { root } = this.outline;
    const plan = new RewritePlan(this.outline);
    const rewritings = both((side) => new Rewriting(plan, side, terms));
    this.coercedPaths = plan.coercedPaths(root);
    this.#established = rewritings.older.established(root);
    this.demands = both((side) => [
      {
        term: terms.and(
          rewritings[side].restate(this.schemas[side].term, root),
          rewritings[side].succeeds(root),
        ),
      },
      ...this.rules[side]
        .filter(({ severity }) => severity === "error")
        .map((rule) => ({ term: rewritings[side].restate(rule.term, root), rule })),
    ]);
  }

  /** The messages that are written under one version. */
  written(side: Side, exact: boolean): Term {
    const { terms } = this;
    const assumed = exact ? terms.true : withoutNewFields(this.outline, side, terms);
    return terms.and(...this.demands[side].map(({ term }) => term), this.#established, assumed);
  }
}

const textsIn = (value: unknown): string[] =>
  isContainer(value) ? Object.values(value).flatMap(textsIn) : typeof value === "string" ? [value] : [];
