// The way into this folder, which is loaded only for a route with `transforms` or an `output_contract`.

import { WeirError } from "../../errors/weir-error.js";
import type { Params } from "../../rules/frame.js";
import type { Limits } from "../../value/limits.js";
import type { Shape } from "../../value/shape.js";
import type { Policy } from "../policy.js";
import { PolicyError, type PolicyFault } from "../policy-error.js";
import type { Selection } from "../selection.js";
import { Chain } from "./chain.js";
import { type LoadedFunction, loadFunction } from "./functions.js";
import type { StepOptions } from "./options.js";
import { PersonalData, type Roots } from "./personal-data.js";
import { eitherOf } from "./record-shape.js";
import { ANYWHERE } from "./step.js";
import { Transformer } from "./transformer.js";

interface Parts {
  readonly steps: readonly StepOptions[];
  readonly route: string;
  readonly params: Params;
  readonly limits: Limits;
}

/** A route's steps with their functions loaded, before it is known which contracts they meet. */
export class Program {
  readonly #parts: Parts;
  readonly #functions: ReadonlyMap<string, LoadedFunction>;

  private constructor(parts: Parts, functions: ReadonlyMap<string, LoadedFunction>) {
    this.#parts = parts;
    this.#functions = functions;
  }

  /** Runs the modules that the steps name, which are found from `folder`. Throws a PolicyError. */
  static async load(parts: Parts, folder: string): Promise<Program> {
    const functions = new Map<string, LoadedFunction>();
    const faults: PolicyFault[] = [];
    for (const [index, { function: reference }] of parts.steps.entries()) {
      try {
        if (typeof reference === "string") functions.set(reference, await loadFunction(reference, folder));
      } catch (error) {
        if (!(error instanceof WeirError)) throw error;
        faults.push({ at: ["transforms", index, "function"], message: error.message });
      }
    }
    if (faults.length > 0) throw new PolicyError(faults);
    return new Program(parts, functions);
  }

  get files(): string[] {
    return [...this.#functions.values()].map(({ file }) => file);
  }

  withParams(params: Params): Program {
    return new Program({ ...this.#parts, params }, this.#functions);
  }

  /** Throws a PolicyError for steps that do not fit the contracts in force. */
  transformerFor(policy: Policy, selection: Selection, now: number): Transformer {
    const inForce = selection.inForce(now);
    const chain = this.#chainFor(inForce.map(({ shape }) => shape));
    const shapesOf = (name: string | undefined) =>
      name === undefined ? [] : selection.versionsOf(name).map(({ shape }) => shape);
    const roots = {
      input: [...new Set(inForce.map(({ name }) => name))].flatMap(shapesOf),
      output: shapesOf(selection.output?.name),
      key: shapesOf(selection.keys?.name),
    };
    return new Transformer(
      policy,
      selection,
      chain,
      new PersonalData(roots, chain.flows),
      this.#parts.limits,
    );
  }

  /** For dead letters, which any version may have judged. Steps that do not fit them all could move anything. */
  personalDataOf(roots: Roots): PersonalData {
    try {
      return new PersonalData(roots, this.#chainFor(roots.input).flows);
    } catch (error) {
      if (!(error instanceof PolicyError)) throw error;
      return new PersonalData(roots, [[ANYWHERE]]);
    }
  }

  #chainFor(shapes: readonly Shape[]): Chain {
    const { steps, route, params, limits } = this.#parts;
    const functionAt = (reference: string) => (this.#functions.get(reference) as LoadedFunction).transform;
    return new Chain(steps, {
      shape: eitherOf(shapes),
      route,
      params,
      maxDepth: limits.maxDepth,
      functionAt,
    });
  }
}
