import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { Backoff } from "../../backoff.js";
import type { TransportContext } from "../../transport.js";
import type { Cluster } from "../cluster.js";
import { COMPRESSIONS, type Codec, loadCodec } from "../compression/index.js";
import { Backlog } from "../consumer/backlog.js";
import { EARLIEST, keyOf, LATEST, offsetsAt, type TopicPartition } from "../consumer/offsets.js";
import { CODE, expected, KafkaError } from "../errors.js";
import { findTopics } from "../topics.js";
import { fetch } from "../workarounds/fetch.js";
import type { KafkaRecord } from "../workarounds/record.js";
import { splitBatches } from "../workarounds/record-decoder.js";

const MIB = 1024 * 1024;
const FETCH = { maxWaitMs: 200, maxBytes: MIB, maxPartitionBytes: MIB, rack: undefined };
const MAX_BATCH_BYTES = 256 * MIB;
/** One empty answer may come from a new leader that is not ready. This many mean that compaction left nothing. */
const EMPTY_ANSWERS = 5;

/** The offsets from `start` up to, and without, `end`. */
export interface Stretch extends TopicPartition {
  readonly start: bigint;
  readonly end: bigint;
}

/** Somebody is waiting at a terminal, so this outage is not retried again. */
class GaveUp extends WeirError {
  override get retryable(): boolean {
    return false;
  }
}

/** Reads stretches of partitions straight from their leaders, with no group. */
export class Log {
  readonly #cluster: Cluster;
  readonly #context: Pick<TransportContext, "events" | "limits">;
  readonly #readCommitted: boolean;
  readonly #closing = new AbortController();
  readonly #codecs = new Map<number, Codec>();

  constructor(
    cluster: Cluster,
    context: Pick<TransportContext, "events" | "limits">,
    readCommitted: boolean,
  ) {
    this.#cluster = cluster;
    this.#context = context;
    this.#readCommitted = readCommitted;
  }

  /** Tries again through an outage, until `patienceMs` after its first failure. */
  async persist<Result>(patienceMs: number, attempt: (again: boolean) => Promise<Result>): Promise<Result> {
    const { events } = this.#context;
    const { signal } = this.#closing;
    let failedAt: number | undefined;
    for (const backoff = new Backoff(); ; await backoff.wait(signal)) {
      try {
        const result = await attempt(failedAt !== undefined);
        events.recovered();
        return result;
      } catch (thrown) {
        const error = expected(thrown);
        if (!error.retryable || signal.aborted) throw error;
        // A leader that has moved is found at the second try, and is no outage.
        if (failedAt === undefined) failedAt = Date.now();
        else if (Date.now() - failedAt < patienceMs) events.outage(error);
        else throw new GaveUp("unavailable", `${error.message}. Gave up after ${patienceMs / 1000}s.`);
      }
    }
  }

  /** A stretch's records from the time `since` on, in runs that are never empty. */
  async *read(stretch: Stretch, since: number | undefined): AsyncGenerator<readonly KafkaRecord[]> {
    const { topic, end } = stretch;
    // A producer sets the timestamps, so an older record may follow the first that is new enough.
    const isWanted = ({ offset, timestamp }: KafkaRecord): boolean =>
      offset < end && (since === undefined || (timestamp ?? since) >= since);
    for (let offset = stretch.start, empty = 0; offset < end && empty < EMPTY_ANSWERS; ) {
      const backlog = await this.persist(this.#cluster.options.request_timeout, async (again) => {
        if (again) await findTopics(this.#cluster, { topics: [topic] });
        return this.#fetch(stretch, offset);
      });
      while (!backlog.isEmpty && backlog.position < end) {
        const maxBytes = Math.max(MAX_BATCH_BYTES, 4 * this.#context.limits.maxBytes);
        const records = explained(stretch, () => backlog.peek(this.#codecs, maxBytes));
        backlog.acknowledge(records.length);
        const wanted = records.filter(isWanted);
        if (wanted.length > 0) yield wanted;
      }
      empty = backlog.position > offset ? 0 : empty + 1;
      offset = backlog.position;
    }
  }

  close(): void {
    this.#closing.abort();
    this.#cluster.close();
  }

  async #fetch(stretch: Stretch, offset: bigint): Promise<Backlog> {
    const { topic, partition } = stretch;
    const doing = `read ${keyOf(stretch)}`;
    const leader = this.#cluster.leadersOf(topic)[partition] ?? -1;
    if (leader < 0) throw new KafkaError(CODE.LEADER_NOT_AVAILABLE, doing);
    const partitions = [{ topic, partition, offset }];
    const request = fetch({ ...FETCH, partitions, readCommitted: this.#readCommitted });
    const answer = await this.#cluster.broker(leader, "fetch").send(request, FETCH.maxWaitMs);
    if (answer.errorCode !== CODE.NONE) throw new KafkaError(answer.errorCode, doing);
    const [fetched] = answer.partitions;
    if (fetched === undefined) throw new WeirError("unavailable", `cannot ${doing}: Kafka throttles Weir`);
    if (fetched.errorCode === CODE.OFFSET_OUT_OF_RANGE)
      return new Backlog(await this.#resume(stretch, offset));
    if (fetched.errorCode !== CODE.NONE) throw new KafkaError(fetched.errorCode, doing);

    const batches = explained(stretch, () => splitBatches(fetched.bytes, fetched.aborted));
    for (const { compression } of batches) {
      if (this.#codecs.has(compression)) continue;
      const name = COMPRESSIONS[compression];
      if (!name) throw new WeirError("invalid_input", `cannot ${doing}: it uses an unknown compression`);
      this.#codecs.set(compression, await loadCodec(name));
    }
    const backlog = new Backlog(offset);
    backlog.add(batches);
    if (backlog.isEmpty && fetched.end < stretch.end)
      throw new WeirError("unavailable", `cannot ${doing}: it ends before offset ${stretch.end} now`);
    return backlog;
  }

  /** Where to go on, now that the log does not have `offset`. */
  async #resume(stretch: Stretch, offset: bigint): Promise<bigint> {
    const key = keyOf(stretch);
    const bound = async (which: number) =>
      (await offsetsAt(this.#cluster, [stretch], which, false)).get(key) ?? 0n;
    const earliest = await bound(EARLIEST);
    if (earliest > offset) {
      this.#context.events.warning(`${key} was deleted up to offset ${earliest} while it was being read`);
      return earliest;
    }
    if ((await bound(LATEST)) >= offset) throw new KafkaError(CODE.OFFSET_OUT_OF_RANGE, `read ${key}`);
    throw new WeirError("not_found", `${key} was recreated or cut short while it was being read`);
  }
}

function explained<Result>(place: TopicPartition, decode: () => Result): Result {
  try {
    return decode();
  } catch (cause) {
    const code = cause instanceof WeirError ? cause.code : "invalid_input";
    throw new WeirError(code, `cannot read ${keyOf(place)}: ${messageOf(cause)}`, { cause });
  }
}
