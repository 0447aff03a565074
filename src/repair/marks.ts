// What the contracts say of a dead letter's personal data. Every version counts, so a mark that is added
// today also hides what was rejected yesterday.

import type { Catalog } from "../catalog/catalog.js";
import { BoundedMap } from "../registry/bounded-map.js";
import { REDACTED } from "../value/describe.js";
import type { ContractRef } from "../value/outcome.js";
import { isPiiKey } from "../value/redact.js";
import type { Shape } from "../value/shape.js";
import { truncate } from "../value/text.js";
import { ANY_INDEX, ANY_KEY, formatSteps, parseSteps, type Step } from "./paths.js";

const MOST_REMEMBERED = 1000;
const MAX_PATH_LENGTH = 512;
const KEY_STEP = "$key";
/** With no contract to ask, a key that could not be a field's name may be data, such as an address. */
const FIELD_NAME = /^[\p{L}_$@][\p{L}\p{N}_$ :-]*$/u;

export interface Place {
  /** With personal keys masked. */
  readonly path: string;
  /** Null if the place is not in the payload as it is shown. */
  readonly segments: (string | number)[] | null;
  /** The same for every index, and for every key of a map. */
  readonly general: string;
  /** As `general`, but with its last key, for a key that should not be there. */
  readonly generalParent: string;
  /** Its value may be personal data. */
  readonly isSensitive: boolean;
}

export class Marks {
  /** One for each version; none if the contract is not to be had. */
  readonly shapes: readonly Shape[];
  readonly hasAll: boolean;
  /** Something may be personal, so only what a version declares and none marks is shown. */
  readonly isMarked: boolean;
  readonly #places = new BoundedMap<string, Place>(MOST_REMEMBERED);
  readonly #showsPii: boolean;

  /** Without `hasAll`, a version is missing, which may have marked a field that the others have dropped. */
  constructor(shapes: readonly Shape[], hasAll: boolean, showsPii: boolean) {
    this.shapes = shapes;
    this.hasAll = hasAll;
    this.isMarked = !showsPii && (!hasAll || shapes.some(({ holdsPii }) => holdsPii));
    this.#showsPii = showsPii;
  }

  placeOf(path: string): Place {
    if (path.length > MAX_PATH_LENGTH) return this.#follow(path);
    const place = this.#places.get(path) ?? this.#follow(path);
    this.#places.set(path, place);
    return place;
  }

  #follow(path: string): Place {
    const steps = parseSteps(path) ?? [REDACTED];
    const inKey = steps[0] === KEY_STEP;
    const isKnown = this.shapes.length > 0 && !inKey;
    const [shown, general]: [Step[], Step[]] = [[], []];
    let shapes = isKnown ? this.shapes : [];
    // One version may mark a whole object, and only another declare what is in it.
    let isInsidePii = false;
    for (const step of steps) {
      isInsidePii ||= shapes.some(({ pii }) => pii);
      if (typeof step !== "string") {
        shown.push(step);
        general.push(step === ANY_KEY ? step : ANY_INDEX);
        shapes = shapes.flatMap((shape) => shape.item() ?? []);
        continue;
      }
      const isNamed = shapes.some(({ fieldNames }) => fieldNames.includes(step));
      const fields = shapes.flatMap((shape) => shape.field(step) ?? []);
      const isHiddenData = isInsidePii && !isNamed && (fields.length > 0 || !FIELD_NAME.test(step));
      const isPersonal = isKnown ? isHiddenData || isPiiKey(step, shapes) : !FIELD_NAME.test(step);
      shown.push(isPersonal && !this.#showsPii ? REDACTED : step);
      general.push(isPersonal || step === REDACTED || (!isNamed && fields.length > 0) ? ANY_KEY : step);
      shapes = fields;
    }
    const text = (each: readonly Step[]) => truncate(formatSteps(each), MAX_PATH_LENGTH);
    const last = shown.at(-1);
    const isShown = !inKey && shown.every((step) => step !== REDACTED && typeof step !== "symbol");
    return {
      path: text(shown),
      segments: isShown ? (shown as (string | number)[]) : null,
      general: text(general),
      generalParent: text(typeof last === "string" && last !== REDACTED ? general.with(-1, last) : general),
      isSensitive:
        !this.#showsPii &&
        (inKey ||
          isInsidePii ||
          (this.isMarked && (shapes.length === 0 || shapes.some(({ holdsPii }) => holdsPii)))),
    };
  }
}

/** The marks of each contract version that a queue's dead letters name. */
export class MarksByContract {
  readonly #catalog: Catalog | undefined;
  readonly #showsPii: boolean;
  readonly #known = new BoundedMap<string, Marks>(100);

  constructor(catalog: Catalog | undefined, showsPii = false) {
    this.#catalog = catalog;
    this.#showsPii = showsPii;
  }

  of(contract: ContractRef): Marks {
    const key = `${contract.name}@${contract.version}`;
    let marks = this.#known.get(key);
    if (marks === undefined) {
      const { name, version } = contract;
      const versions = (name !== null && this.#catalog?.versionsOf(name)) || [];
      const hasAll = versions.some((each) => version === null || each.version === version);
      marks = new Marks(
        versions.map(({ shape }) => shape),
        hasAll,
        this.#showsPii,
      );
      this.#known.set(key, marks);
    }
    return marks;
  }
}
