import { WeirError } from "../errors/weir-error.js";
import type { Message } from "../transport/ports.js";
import type { DeadLetter, DeadLetterEncoder, DeadLetterForm } from "./dead-letter.js";
import type { DeadLetterOutlet } from "./wiring.js";

/** Escaped, a larger payload could pass the longest string that Node can hold. */
const MAX_ENVELOPE_PAYLOAD_BYTES = 64 * 1024 * 1024;

/** A dead letter on its way. Each refusal moves it on to another form, until one is stored or none is left. */
export class PendingLetter {
  readonly #letter: DeadLetter;
  readonly #outlet: DeadLetterOutlet;
  /** Those not yet refused. Undefined until one is, as few ever are. */
  #left: DeadLetterForm[] | undefined;
  #encodedAs: DeadLetterForm | undefined;

  constructor(letter: DeadLetter, outlet: DeadLetterOutlet) {
    this.#letter = letter;
    this.#outlet = outlet;
  }

  /** It was last encoded without its payload. */
  get isTruncated(): boolean {
    return this.#encodedAs === "truncated";
  }

  encodeWith(encoder: DeadLetterEncoder): Message {
    this.#encodedAs = this.#form;
    return encoder.encode(this.#letter, this.#encodedAs);
  }

  /** Gives an error when no form is left. It then starts over, as the sink may be mended while the route waits. */
  refused(cause: string, tooLarge: boolean): WeirError | undefined {
    // Only its size is a reason to give up the payload.
    this.#left = (this.#left ?? this.#allForms()).slice(1).filter((form) => tooLarge || form !== "truncated");
    if (this.#left.length > 0) return undefined;
    this.#left = undefined;
    return new WeirError(
      "would_lose_data",
      `${this.#outlet.address} refused a dead letter in every form: ${cause}`,
    );
  }

  get #form(): DeadLetterForm {
    const { format } = this.#outlet;
    if (this.#left === undefined && this.#isPossible(format)) return format;
    return (this.#left ?? this.#allForms())[0] ?? "headers";
  }

  #allForms(): DeadLetterForm[] {
    const { format } = this.#outlet;
    const inOrder = [format, format === "envelope" ? "headers" : "envelope", "truncated"] as const;
    return inOrder.filter((form) => this.#isPossible(form));
  }

  #isPossible(form: DeadLetterForm): boolean {
    const { carriesHeaders } = this.#outlet;
    const { original, origin } = this.#letter;
    if (form === "headers") return carriesHeaders;
    if (form === "envelope" && (original.value?.length ?? 0) <= MAX_ENVELOPE_PAYLOAD_BYTES) return true;
    // Without its payload a dead letter only points at the source, which must then keep a copy.
    const keepsCopy = original.position !== null && !origin.transient;
    return form === "truncated" ? keepsCopy : !carriesHeaders && !keepsCopy;
  }
}
