import { sleep } from "../backoff.js";
import type { Cluster, Lane } from "./cluster.js";
import { CODE, hasCode, KafkaError } from "./errors.js";
import type { BrokerAddress } from "./options.js";
import type { BrokerConnection } from "./workarounds/connection.js";
import type { Answers, Api, Coded } from "./workarounds/kafkajs.js";

const KINDS = { group: 0, transaction: 1 } as const;
const MOVED = [CODE.COORDINATOR_NOT_AVAILABLE, CODE.NOT_COORDINATOR];
/** The coordinator did nothing, and will be ready in a moment. */
const NOT_YET = [...MOVED, CODE.COORDINATOR_LOAD_IN_PROGRESS, CODE.CONCURRENT_TRANSACTIONS];
const PATIENCE_MS = 5000;

interface Call<Name extends Api> {
  /** Finishes the sentence "cannot …". */
  readonly doing: string;
  /** The error codes in the answer, if not one at its top. */
  readonly codes?: (answer: Answers[Name]) => readonly Coded[];
  readonly lane?: Lane;
  readonly extraMs?: number;
}

/** The broker that keeps one consumer group or one transactional id, wherever that is now. */
export class Coordinator {
  readonly #cluster: Cluster;
  readonly #kind: keyof typeof KINDS;
  readonly #key: string;
  #address: Promise<BrokerAddress> | undefined;

  constructor(cluster: Cluster, kind: keyof typeof KINDS, key: string) {
    this.#cluster = cluster;
    this.#kind = kind;
    this.#key = key;
  }

  /** Throws for any error code. It never repeats a request whose outcome is unknown. */
  call<Name extends Api>(api: Name, fields: object, call: Call<Name>): Promise<Answers[Name]> {
    return patiently(async () => {
      try {
        const connection = await this.connection(call.doing, call.lane);
        const answer = await connection.call(api, fields, call.extraMs);
        const codes = (call.codes?.(answer) ?? [answer as Coded])
          .map(({ errorCode }) => errorCode)
          .filter(Boolean);
        const code = codes.find((each) => each !== CODE.OPERATION_NOT_ATTEMPTED) ?? codes[0];
        if (code !== undefined) throw new KafkaError(code, call.doing);
        return answer;
      } catch (error) {
        if (!(error instanceof KafkaError) || hasCode(error, ...MOVED)) this.#address = undefined;
        throw error;
      }
    });
  }

  async connection(doing: string, lane: Lane = "group"): Promise<BrokerConnection> {
    this.#address ??= this.#find(doing);
    return this.#cluster.connection(await this.#address, lane);
  }

  /** Shows that the coordinator exists and may be asked. */
  async locate(doing: string): Promise<void> {
    await patiently(() => this.#find(doing));
  }

  async #find(doing: string): Promise<BrokerAddress> {
    const fields = { groupId: this.#key, coordinatorType: KINDS[this.#kind] };
    try {
      const { errorCode, coordinator } = await this.#cluster.askAny((any) =>
        any.call("GroupCoordinator", fields),
      );
      if (errorCode !== CODE.NONE) throw new KafkaError(errorCode, doing);
      return coordinator;
    } catch (error) {
      this.#address = undefined;
      throw error;
    }
  }
}

/** Waits out, for a few seconds, the answers that mean "not yet". */
export async function patiently<T>(attempt: () => Promise<T>): Promise<T> {
  for (let waited = 0, pause = 5; ; waited += pause, pause = Math.min(pause * 1.5, 250)) {
    try {
      return await attempt();
    } catch (error) {
      if (!hasCode(error, ...NOT_YET) || waited >= PATIENCE_MS) throw error;
      await sleep(pause);
    }
  }
}
