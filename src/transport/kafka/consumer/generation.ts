import { setMaxListeners } from "node:events";
import { WeirError } from "../../../errors/weir-error.js";
import { sleep } from "../../backoff.js";
import { CODE, expected, hasCode } from "../errors.js";
import type { Consumer } from "./consumer.js";
import type { Member } from "./offsets.js";

/** Also how soon a rebalance is noticed. */
const HEARTBEAT_MS = 1000;

/** One turn of the group, from a join to the next. Heartbeats run throughout, whatever the sinks are doing. */
export class Generation {
  readonly member: Member;
  readonly #consumer: Consumer;
  readonly #ending = new AbortController();
  readonly #over = new AbortController();
  readonly #silence: NodeJS.Timeout;

  constructor(consumer: Consumer, member: Member) {
    this.#consumer = consumer;
    this.member = member;
    setMaxListeners(0, this.#ending.signal, this.#over.signal);
    this.#silence = setTimeout(() => this.#giveUp(), consumer.options.session_timeout);
    this.#beat().catch(consumer.fail);
  }

  /** Fires when no new batch may be taken. Offsets can still be committed. */
  get ending(): AbortSignal {
    return this.#ending.signal;
  }

  /** Fires when the partitions are no longer this replica's. */
  get over(): AbortSignal {
    return this.#over.signal;
  }

  end(): void {
    this.#ending.abort();
    this.#consumer.changed.notify();
  }

  finish(): void {
    clearTimeout(this.#silence);
    this.#over.abort();
    this.end();
  }

  /** Acts on what a coordinator's answer says of this member. False if it says nothing. */
  heed(error: unknown): boolean {
    if (hasCode(error, CODE.REBALANCE_IN_PROGRESS)) this.end();
    else if (hasCode(error, CODE.UNKNOWN_MEMBER_ID, CODE.ILLEGAL_GENERATION)) this.finish();
    else return false;
    return true;
  }

  async heartbeat(): Promise<void> {
    const { group } = this.#consumer;
    await group.coordinator
      .call("Heartbeat", { groupId: group.id, ...this.member }, { doing: `stay in the group ${group.id}` })
      .catch((error: unknown) => {
        if (!this.heed(error)) throw error;
      });
    if (!this.over.aborted) this.#silence.refresh();
  }

  /** With no answer for a whole session, the partitions may be another replica's. */
  #giveUp(): void {
    const { cluster, group, troubles } = this.#consumer;
    const cause = `cannot stay in the group ${group.id}: no answer from its coordinator within session_timeout`;
    troubles.failed("heartbeat", new WeirError("unavailable", cause));
    this.finish();
    // A join sent down a dead connection would be waited for during a whole rebalance_timeout.
    cluster.hangUp("group");
    cluster.hangUp("join");
  }

  async #beat(): Promise<void> {
    const { options, troubles } = this.#consumer;
    for (let failures = 0; ; ) {
      await sleep(Math.min(HEARTBEAT_MS, options.session_timeout / 3), this.over);
      if (this.over.aborted) return;
      try {
        await this.heartbeat();
        failures = 0;
        troubles.mended("heartbeat");
      } catch (thrown) {
        const error = expected(thrown);
        // One closed connection is no outage.
        if (failures++ > 0 && !this.over.aborted) troubles.failed("heartbeat", error);
      }
    }
  }
}
