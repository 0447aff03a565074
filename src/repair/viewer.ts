// The view of a dead letter that commands and the API show. Where it cannot tell what is personal, it hides.

import { isUtf8 } from "node:buffer";
import { NO_EVENT, type Unwrap, unwrapperFor } from "../codec/envelopes/index.js";
import { decodeJson, Undecodable } from "../codec/json.js";
import { QUOTES_NO_VALUE } from "../route/findings.js";
import { viewOf } from "../route/view.js";
import type { Message } from "../transport/ports.js";
import { REDACTED } from "../value/describe.js";
import { isContainer } from "../value/json-object.js";
import type { Limits } from "../value/limits.js";
import { maskParams } from "../value/secrets.js";
import { truncate } from "../value/text.js";
import { textOf } from "./filter.js";
import { type Letter, type StoredViolation, timeText } from "./letter.js";
import { LetterMarks } from "./letter-marks.js";
import { type Marks, MarksByContract } from "./marks.js";
import type { Contracts } from "./queue.js";
import type { ErrorView, LetterView } from "./results.js";

const MAX_PARSED_BYTES = 1024 * 1024;
const MAX_RAW_BYTES = 64 * 1024;
const MAX_TEXT_LENGTH = 512;
const MAX_LISTED = 100;
/** A shorter value is inside other texts by chance. */
const SHORTEST_ECHO = 4;

const CREDENTIAL = /authorization|cookie|token|secret|passw|api[-_]?key|credential|signature/i;
const HARMLESS = /^(traceparent|content-type|weir-contract-version|weir-replayed)$/;
const EMAIL = /[^\s@]@[^\s@]{1,64}\.\p{L}{2}/u;

type Shown = Pick<LetterView, "payload" | "payload_form" | "withheld">;

interface Reading {
  readonly shown: Shown;
  /** The whole message's value, if it could be read. */
  readonly value?: unknown;
}

const withheld = (why: LetterView["withheld"]): Shown => ({
  payload: null,
  payload_form: "withheld",
  withheld: why,
});

export interface ViewOptions {
  readonly showPii?: boolean | undefined;
  /** With `showPii`, a payload of any size is shown. */
  readonly whole?: boolean;
}

export class Viewer {
  readonly marks: MarksByContract;
  readonly #letterMarks: LetterMarks;
  readonly #limits: Limits;
  readonly #unwrap: Unwrap | undefined;
  readonly #showsPii: boolean;
  readonly #showsWhole: boolean;
  /** What the route's `key_contract` says, if it has one. */
  readonly #keys: "marked" | "unmarked" | undefined;

  constructor(
    contracts: Contracts | undefined,
    limits: Limits,
    { showPii = false, whole }: ViewOptions = {},
  ) {
    const { wrapping, keyContract } = contracts?.policy ?? {};
    this.marks = new MarksByContract(contracts?.catalog, showPii);
    this.#letterMarks = new LetterMarks(contracts, this.marks, showPii);
    this.#limits = limits;
    this.#unwrap = wrapping && unwrapperFor(wrapping);
    this.#showsPii = showPii;
    this.#showsWhole = showPii && whole === true;
    const keyMarks = keyContract && this.marks.of({ name: keyContract.name, version: null });
    this.#keys = keyMarks && (keyMarks.isMarked ? "marked" : "unmarked");
  }

  view(letter: Letter, replayed = false): LetterView {
    const { payload: marks, errors: errorMarks } = this.#letterMarks.of(letter);
    const { params, stage } = letter;
    const original = letter.original();
    const reading = this.#read(letter, original, marks);
    const disclosure = this.#disclosure(original, marks, () => reading);
    return {
      id: letter.id,
      route: letter.route,
      ...(params && { params: this.#showsPii ? params : maskParams(params) }),
      contract: letter.contract,
      reason: letter.reason,
      ...(stage !== undefined && { stage }),
      errors: letter.errors.slice(0, MAX_LISTED + 1).map((error) => {
        const view = this.#errorView(error, errorMarks);
        // Its path is in the record as the steps left it, and the payload is what came in.
        return stage === "transforms" || stage === "output_contract" ? { ...view, segments: null } : view;
      }),
      source: letter.source,
      timestamp: timeText(letter.time),
      trace_id: letter.traceId,
      key: disclosure.key(),
      headers: original.headers
        .slice(0, MAX_LISTED)
        .map(([name, value]) => ({ name: short(name), value: disclosure.header(name, value) })),
      ...reading.shown,
      replayed,
    };
  }

  /** The last value under a name, as the view has it; null if there is none. */
  header(letter: Letter, name: string): string | null {
    const marks = this.#letterMarks.of(letter).payload;
    const original = letter.original();
    const [, value = null] = original.headers.findLast(([each]) => each === name) ?? [];
    return this.#disclosure(original, marks, () => this.#read(letter, original, marks)).header(name, value);
  }

  #errorView(error: StoredViolation, marks: Marks): ErrorView {
    const { code, severity, rule } = error;
    const { path, segments, isSensitive } = marks.placeOf(error.path);
    // A rule shows all that it read, which may be the key, or more than its path leads to.
    const readsMore = code === "rule" && (marks.isMarked || this.#keys === "marked") && !showsOnly(error);
    // A quoted object or array shows what no version declares, too.
    const quotesMembers = marks.isMarked && /^[[{]/.test(error.actual);
    const quotesKey = code === "propertyNames" && path !== error.path;
    const hides =
      (isSensitive || readsMore || quotesMembers || quotesKey) &&
      !QUOTES_NO_VALUE.has(code) &&
      error.actual !== REDACTED;
    const expected = short(error.expected);
    const plain = rule === undefined ? `${path} fails ${code}: expected ${expected}` : `rule ${rule} fails`;
    return {
      path,
      segments,
      expected,
      actual: hides ? REDACTED : short(error.actual),
      code: short(code),
      severity,
      message: short(hides || path !== error.path ? plain : error.message),
      ...(rule !== undefined && { rule: short(rule) }),
    };
  }

  #read(letter: Letter, original: Message, marks: Marks): Reading {
    const bytes = original.value;
    if (letter.truncated) return { shown: withheld("truncated") };
    if (bytes === null) return { shown: { payload: null, payload_form: "tombstone" } };
    if (marks.isMarked && marks.shapes.length === 0) return { shown: withheld("no_contract") };
    if (letter.view !== undefined) return { shown: this.#json(letter.view, marks) };
    if (bytes.length > MAX_PARSED_BYTES && !this.#showsWhole) return { shown: withheld("too_large") };

    const value = decodeJson(bytes, this.#limits);
    if (value instanceof Undecodable) return { shown: this.#raw(bytes, marks) };
    // The contract says nothing of a wrapper, which may hold the row as it was before, so only the event is shown.
    const event = this.#unwrap ? this.#unwrap(value, original, this.#limits) : { value };
    if (event !== NO_EVENT && !(event instanceof Undecodable))
      return { value, shown: this.#json(event.value, marks) };
    return { value, shown: marks.isMarked ? withheld("unreadable") : this.#json(value, marks) };
  }

  #json(value: unknown, { shapes, isMarked }: Marks): Shown {
    const payload = this.#showsWhole ? value : viewOf(value, shapes, isMarked);
    return payload === undefined ? withheld("too_large") : { payload, payload_form: "json" };
  }

  #raw(bytes: Buffer, { isMarked }: Marks): Shown {
    if (isMarked) return withheld("unreadable");
    if (bytes.length > MAX_RAW_BYTES && !this.#showsWhole) return withheld("too_large");
    return isUtf8(bytes)
      ? { payload: bytes.toString(), payload_form: "text" }
      : { payload: bytes.toString("base64"), payload_form: "base64" };
  }

  /** No contract marks a header, and few a key, so these are judged by whether they repeat what is hidden. */
  #disclosure(original: Message, marks: Marks, read: () => Reading) {
    const key = original.key && textOf(original.key);
    let known: { visible: Set<string>; hidden: string[] | undefined } | undefined;
    const scalars = () => {
      if (known) return known;
      const { shown, value } = read();
      const visible = scalarsOf(shown.payload);
      const hidden =
        value === undefined ? undefined : [...scalarsOf(value)].filter((each) => !visible.has(each));
      known = { visible, hidden };
      return known;
    };
    const repeatsHidden = (text: string): boolean => {
      const { visible, hidden } = scalars();
      if (EMAIL.test(short(text))) return !visible.has(text);
      if (hidden) return hidden.some((each) => contains(text, each));
      return !visible.has(text) && text.length >= SHORTEST_ECHO && original.value?.includes(text) === true;
    };
    const hidesKey = (text: string): boolean => {
      if (this.#keys === "marked") return true;
      if (!marks.isMarked) return false;
      return this.#keys === "unmarked" ? repeatsHidden(text) : !scalars().visible.has(text);
    };
    const hidesHeader = (name: string, text: string): boolean => {
      if (this.#showsPii || HARMLESS.test(name)) return false;
      if (CREDENTIAL.test(name) || (key !== null && contains(text, key) && hidesKey(key))) return true;
      return marks.isMarked && repeatsHidden(text);
    };
    return {
      key: () => key && (hidesKey(key) ? REDACTED : short(key)),
      header(name: string, value: Buffer | null): string | null {
        const text = value && textOf(value);
        return text && (hidesHeader(name, text) ? REDACTED : short(text));
      },
    };
  }
}

/** A copy, since a slice would keep the whole text alive. */
const short = (text: string): string =>
  text.length <= MAX_TEXT_LENGTH ? text : Buffer.from(truncate(text, MAX_TEXT_LENGTH)).toString();

const contains = (text: string, part: string): boolean =>
  part.length < SHORTEST_ECHO ? text === part : text.includes(part);

/** Whether a rule's evidence is the one scalar at its path, as in `amount = -5`. */
function showsOnly({ path, actual }: StoredViolation): boolean {
  const lead = `${path} = `;
  return actual.startsWith(lead) && /^("(?:[^"\\]|\\.)*"|[\w.+-]+)$/.test(actual.slice(lead.length));
}

function scalarsOf(root: unknown): Set<string> {
  const found = new Set<string>();
  const values = [root];
  for (const value of values) {
    if (isContainer(value)) for (const member of Object.values(value)) values.push(member);
    else if (value !== null && typeof value !== "boolean") found.add(String(value));
  }
  return found;
}
