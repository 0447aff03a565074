import { BoundedMap } from "../registry/bounded-map.js";
import { inputRanges } from "../route/policy.js";
import type { PersonalData, Side } from "../route/transforms/personal-data.js";
import type { Letter } from "./letter.js";
import { Marks, type MarksByContract } from "./marks.js";
import type { Contracts } from "./queue.js";

interface Pair {
  /** For the message as it came. */
  readonly payload: Marks;
  /** For the record that the errors speak of, which transforms may have made of it. */
  readonly errors: Marks;
}

/** The marks by which a dead letter is shown. On a route with two contracts, each has the other's too. */
export class LetterMarks {
  readonly #own: MarksByContract;
  readonly #showsPii: boolean;
  readonly #inputs: readonly string[];
  readonly #personal: PersonalData | undefined;
  readonly #known = new BoundedMap<string, Pair>(100);

  constructor(contracts: Contracts | undefined, own: MarksByContract, showsPii: boolean) {
    const policy = contracts?.policy;
    const shapesOf = (name: string | undefined) => own.of({ name: name ?? null, version: null }).shapes;
    this.#own = own;
    this.#showsPii = showsPii;
    // Without the steps, nothing tells what an output contract's dead letter was before them.
    this.#inputs = policy?.transforms ? [...new Set(inputRanges(policy).map(({ name }) => name))] : [];
    this.#personal = policy?.transforms?.program?.personalDataOf({
      input: this.#inputs.flatMap(shapesOf),
      output: shapesOf(policy.outputContract?.name),
      key: shapesOf(policy.keyContract?.name),
    });
  }

  of({ contract, stage }: Pick<Letter, "contract" | "stage">): Pair {
    const key = `${contract.name}@${contract.version} ${stage}`;
    const pair = this.#known.get(key) ?? this.#pairFor(this.#own.of(contract), contract.name, stage);
    this.#known.set(key, pair);
    return pair;
  }

  #pairFor(own: Marks, name: string | null, stage: string | undefined): Pair {
    const hasNoInput = this.#personal !== undefined && this.#inputs.length === 0;
    if (stage !== "output_contract" && !(hasNoInput && name !== null)) {
      const marks = this.#with("input", [own]);
      return { payload: marks, errors: marks };
    }
    const inputs = this.#inputs.map((each) => this.#own.of({ name: each, version: null }));
    return { payload: this.#with("input", inputs), errors: this.#with("output", [own]) };
  }

  #with(side: Side, all: readonly Marks[]): Marks {
    const shapes = all
      .flatMap((marks) => marks.shapes)
      .map((shape) => this.#personal?.marked(side, shape) ?? shape);
    return new Marks(shapes, all.length > 0 && all.every(({ hasAll }) => hasAll), this.#showsPii);
  }
}
