import type { Usage } from "../../semantic/usage.js";
import { Steward } from "../../store/semantic/steward.js";
import type { Vocabulary } from "../../store/semantic/vocabulary.js";
import { stringifyJson } from "../../value/stringify.js";
import { type Caller, mayUse } from "../caller.js";
import type { Host } from "../host.js";
import { Refusal } from "../problem.js";
import type { Services } from "../services.js";
import type { Workshop } from "../workshop/workshop.js";
import { FROM_FILES, Glossary } from "./glossary.js";
import { knownSchemes } from "./known-schemes.js";
import { Usages } from "./usages.js";

/** The concepts that the API shows, and the way to change those of the store. */
export class ConceptShelf {
  readonly #host: Host;
  readonly #workshop: Workshop;
  readonly #usages: Usages;
  #glossary: Glossary | undefined;

  constructor({ host, shelf, workshop }: Services) {
    this.#host = host;
    this.#workshop = workshop;
    this.#usages = new Usages(shelf, workshop);
  }

  async glossary(): Promise<Glossary> {
    const known = await knownSchemes(this.#host);
    if (!this.#glossary?.isOf(known)) this.#glossary = new Glossary(known);
    return this.#glossary;
  }

  /** Of the contracts that the caller may see. */
  async usages(caller: Caller, signal: AbortSignal): Promise<{ usages: Usage[]; unread: string[] }> {
    const { usages, unread } = await this.#usages.all(signal);
    return {
      usages: usages.filter(({ team }) => mayUse(caller, team)),
      unread: unread.flatMap(({ id, team }) => (mayUse(caller, team) ? id : [])),
    };
  }

  vocabulary(): Vocabulary {
    if (this.#host.store) return this.#host.store.semantic;
    throw new Refusal("read_only", FROM_FILES);
  }

  /** Its reviews run in the workshop. */
  steward(signal: AbortSignal): Steward {
    return new Steward({
      vocabulary: this.vocabulary(),
      usages: async () => (await this.#usages.all(signal)).usages,
      review: ({ wanted, ...rest }) =>
        this.#workshop.run("review", { ...rest, wantedText: stringifyJson(wanted) }, signal),
    });
  }
}
