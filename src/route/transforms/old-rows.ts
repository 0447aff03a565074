// A Debezium event holds its row twice. What the steps remove or mask in `after` must not go out in `before`.

import { changeIn, rowIn } from "../../codec/envelopes/debezium.js";
import { has, type Payload } from "../../codec/envelopes/envelope.js";
import { Undecodable } from "../../codec/undecodable.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { Limits } from "../../value/limits.js";
import type { Finding } from "../../value/violation.js";
import { OLD_ROW_FILTERED } from "../findings.js";
import { type Chain, Failed } from "./chain.js";
import type { Rewrap } from "./reshaped.js";
import { FILTERED, type Occasion } from "./step.js";

/** MongoDB's list of the fields that changed, with their values. */
const UPDATE = "updateDescription";

export interface OldRow {
  /** Puts what the steps made of it into the event; null, if they made nothing. */
  readonly rewrap: Rewrap;
  /** Why they made nothing of it. */
  readonly loss: Failed | Finding | undefined;
}

export class OldRows {
  readonly #chain: Chain;
  readonly #limits: Limits;

  constructor(chain: Chain, limits: Limits) {
    this.#chain = chain;
    this.#limits = limits;
  }

  /** `contract` lends its coercions, which the steps count on, and judges nothing. */
  of(whole: unknown, contract: CompiledContract | undefined, occasion: Occasion): OldRow | Promise<OldRow> {
    const old = this.#rowIn(whole);
    if (old === undefined || old instanceof Undecodable) return lost(old?.finding);
    const row = contract ? contract.judge(old.value, occasion.message).value : old.value;
    const conclude = (result: unknown): OldRow => {
      if (result instanceof Failed) return lost(result);
      if (result === FILTERED) return lost(OLD_ROW_FILTERED);
      const put: Rewrap = (each) =>
        result === old.value ? each : (this.#rowIn(each) as Payload).replacedBy(result);
      return { rewrap: (each) => emptied(put(each), [UPDATE]), loss: undefined };
    };
    const result = this.#chain.apply(row, { ...occasion, isOldRow: true });
    return result instanceof Promise ? result.then(conclude) : conclude(result);
  }

  #rowIn(whole: unknown): Payload | Undecodable | undefined {
    const change = changeIn(whole);
    return isFilled(change.value, "before") ? rowIn(change, "before", this.#limits) : undefined;
  }
}

const isFilled = (change: unknown, key: string): boolean => has(change, key) && change[key] !== null;

const lost = (loss: OldRow["loss"]): OldRow => ({
  rewrap: (each) => emptied(each, ["before", UPDATE]),
  loss,
});

function emptied(whole: unknown, keys: readonly string[]): unknown {
  const { value, replacedBy } = changeIn(whole);
  const nulls = keys.filter((key) => isFilled(value, key)).map((key) => [key, null]);
  return nulls.length === 0 ? whole : replacedBy({ ...(value as object), ...Object.fromEntries(nulls) });
}
