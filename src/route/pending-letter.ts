import { WeirError } from "../errors/weir-error.js";
import type { Message } from "../transport/ports.js";
import type { DeadLetter, DeadLetterEncoder, DeadLetterForm } from "./dead-letter.js";
import type { DeadLetterOutlet } from "./wiring.js";

/** Escaped, a larger payload could pass the longest string that Node can hold. */
const MAX_ENVELOPE_PAYLOAD_BYTES = 64 * 1024 * 1024;

/**
 * A dead letter on its way. Each refusal moves it on to another form, until one is stored or none is left.
 * The letter is made anew for each use: whatever lives until the sink answers is costly to collect.
 */
export class PendingLetter {
  readonly time: number;
  readonly #outlet: DeadLetterOutlet;
  /** Those not yet refused. Undefined until one is, as few ever are. */
  #left: DeadLetterForm[] | undefined;
  #encodedAs: DeadLetterForm | undefined;

  constructor(time: number, outlet: DeadLetterOutlet) {
    this.time = time;
    this.#outlet = outlet;
  }

  /** It was last encoded without its payload. */
  get isTruncated(): boolean {
    return this.#encodedAs === "truncated";
  }

  encode(letter: DeadLetter, encoder: DeadLetterEncoder): Message {
    this.#encodedAs = this.#formOf(letter);
    return encoder.encode(letter, this.#encodedAs);
  }

  /** Gives an error when no form is left. It then starts over, as the sink may be mended while the route waits. */
  refused(letter: DeadLetter, cause: string, tooLarge: boolean): WeirError | undefined {
    // Only its size is a reason to give up the payload.
    this.#left = (this.#left ?? this.#allForms(letter))
      .slice(1)
      .filter((form) => tooLarge || form !== "truncated");
    if (this.#left.length > 0) return undefined;
    this.#left = undefined;
    return new WeirError(
      "would_lose_data",
      `${this.#outlet.address} refused a dead letter in every form: ${cause}`,
    );
  }

  #formOf(letter: DeadLetter): DeadLetterForm {
    const { format } = this.#outlet;
    if (this.#left === undefined && this.#isPossible(format, letter)) return format;
    return (this.#left ?? this.#allForms(letter))[0] ?? "headers";
  }

  #allForms(letter: DeadLetter): DeadLetterForm[] {
    const { format } = this.#outlet;
    const inOrder = [format, format === "envelope" ? "headers" : "envelope", "truncated"] as const;
    return inOrder.filter((form) => this.#isPossible(form, letter));
  }

  #isPossible(form: DeadLetterForm, { original, origin }: DeadLetter): boolean {
    const { carriesHeaders } = this.#outlet;
    if (form === "headers") return carriesHeaders;
    if (form === "envelope" && (original.value?.length ?? 0) <= MAX_ENVELOPE_PAYLOAD_BYTES) return true;
    // Without its payload a dead letter only points at the source, which must then keep a copy.
    const keepsCopy = original.position !== null && !origin.transient;
    return form === "truncated" ? keepsCopy : !carriesHeaders && !keepsCopy;
  }
}
