const EXAMPLES = 5;

/** Accounts for every message: what the source took, against what the sink and the dead-letter sink hold. */
export class Ledger {
  #numbering;
  /** By number: whether the source confirmed it. One that it did not may come out or not. */
  #confirmed = [];
  #arrived = [];
  /** The highest number so far in each lane, for each of the two sinks. */
  #highest;
  #counts = { sent: 0, duplicated: 0, outOfOrder: 0, wrong: 0 };

  constructor(numbering) {
    this.#numbering = numbering;
    this.#highest = { to: new Array(numbering.lanes).fill(-1), dlq: new Array(numbering.lanes).fill(-1) };
  }

  get sent() {
    return this.#counts.sent;
  }

  /** The next numbers, for messages that are about to be sent. */
  issue(count) {
    return Array.from({ length: count }, () => {
      this.#arrived.push(false);
      return this.#confirmed.push(false) - 1;
    });
  }

  /** The source has stored these, so each must come out. */
  confirm(numbers) {
    for (const number of numbers) this.#confirmed[number] = true;
    this.#counts.sent += numbers.length;
  }

  /** A message of the sink. Those of one lane must be given in the sink's order. */
  forwarded(text) {
    this.#arrive("to", text, undefined);
  }

  /** An envelope of the dead-letter sink. */
  deadLettered(text) {
    const { original_payload: payload, reason } = envelopeOf(text);
    this.#arrive("dlq", String(payload), String(reason));
  }

  /** `wrong` counts what was changed, never sent, in the wrong sink, or dead-lettered for the wrong reason. */
  balance() {
    const missing = [];
    for (const [number, confirmed] of this.#confirmed.entries())
      if (confirmed && !this.#arrived[number]) missing.push(number);
    return { ...this.#counts, lost: missing.length, firstLost: missing.slice(0, EXAMPLES) };
  }

  #arrive(sink, text, reason) {
    const number = this.#numbering.numberOf(text);
    if (this.#arrived[number] === undefined || this.#numbering.reasonOf(number) !== reason) {
      this.#counts.wrong++;
    } else if (this.#arrived[number]) {
      // A repeat goes back in the order by its nature, so only first occurrences are judged for it.
      this.#counts.duplicated++;
    } else {
      this.#arrived[number] = true;
      const [highest, lane] = [this.#highest[sink], this.#numbering.laneOf(number)];
      if (number < highest[lane]) this.#counts.outOfOrder++;
      else highest[lane] = number;
    }
  }
}

function envelopeOf(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}
