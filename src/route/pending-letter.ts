import { WeirError } from "../errors/weir-error.js";
import type { Message } from "../transport/ports.js";
import { type DeadLetter, type DeadLetterForm, encodeDeadLetter } from "./dead-letter.js";
import type { DeadLetterOutlet } from "./wiring.js";

/** Escaped, a larger payload could pass the longest string that Node can hold. */
const MAX_ENVELOPE_PAYLOAD_BYTES = 64 * 1024 * 1024;

/** A dead letter on its way. Each refusal moves it on to another form, until one is stored or none is left. */
export class PendingLetter {
  readonly #letter: DeadLetter;
  readonly #outlet: DeadLetterOutlet;
  #forms: DeadLetterForm[];

  constructor(letter: DeadLetter, outlet: DeadLetterOutlet) {
    this.#letter = letter;
    this.#outlet = outlet;
    this.#forms = this.#allForms();
  }

  get isTruncated(): boolean {
    return this.#forms[0] === "truncated";
  }

  get message(): Message {
    return encodeDeadLetter(this.#letter, this.#forms[0] ?? "headers");
  }

  /** Gives an error when no form is left. It then starts over, as the sink may be mended while the route waits. */
  refused(cause: string, tooLarge: boolean): WeirError | undefined {
    // Only its size is a reason to give up the payload.
    this.#forms = this.#forms.slice(1).filter((form) => tooLarge || form !== "truncated");
    if (this.#forms.length > 0) return undefined;
    this.#forms = this.#allForms();
    return new WeirError(
      "would_lose_data",
      `${this.#outlet.address} refused a dead letter in every form: ${cause}`,
    );
  }

  #allForms(): DeadLetterForm[] {
    const { format, carriesHeaders } = this.#outlet;
    const { value, position } = this.#letter.original;
    const keepsCopy = position !== null && !this.#letter.origin.transient;
    const possible = {
      envelope: (value?.length ?? 0) <= MAX_ENVELOPE_PAYLOAD_BYTES || (!carriesHeaders && !keepsCopy),
      headers: carriesHeaders,
      // Without its payload a dead letter only points at the source, which must then keep a copy.
      truncated: keepsCopy,
    };
    const inOrder = [format, format === "envelope" ? "headers" : "envelope", "truncated"] as const;
    return inOrder.filter((form) => possible[form]);
  }
}
