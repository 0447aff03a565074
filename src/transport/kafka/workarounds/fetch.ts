import { exchangeOf, Writer } from "./wire.js";

const NONE = -1;

export interface FetchRequest {
  /** A broker fills its answer in this order. */
  readonly partitions: readonly {
    readonly topic: string;
    readonly partition: number;
    readonly offset: bigint;
  }[];
  readonly readCommitted: boolean;
  readonly maxWaitMs: number;
  readonly maxBytes: number;
  readonly maxPartitionBytes: number;
  readonly rack: string | undefined;
}

export interface AbortedTransaction {
  readonly producerId: bigint;
  readonly firstOffset: bigint;
}

export interface FetchedPartition {
  readonly topic: string;
  readonly partition: number;
  readonly errorCode: number;
  /** The offset after the last record that may be read. */
  readonly end: bigint;
  readonly aborted: readonly AbortedTransaction[];
  /** A replica in the client's rack to fetch from next. */
  readonly nearerBroker: number | undefined;
  /** Batches as the log holds them. The last may be cut short. */
  readonly bytes: Buffer;
}

export function fetch(request: FetchRequest) {
  const body = new Writer().int32(NONE).int32(request.maxWaitMs).int32(1).int32(request.maxBytes);
  // Session 0 at epoch -1 asks the broker to keep no fetch session.
  body.int8(Number(request.readCommitted)).int32(0).int32(NONE);
  // A topic is named again wherever another comes between its partitions, which keeps their order.
  body.array(runsOf(request.partitions), ({ topic, partitions }) => {
    body.string(topic).array(partitions, ({ partition, offset }) => {
      // No leader epoch before the offset, and no log start after it.
      body
        .int32(partition)
        .int32(NONE)
        .int64(offset)
        .int32(NONE)
        .int32(NONE)
        .int32(request.maxPartitionBytes);
    });
  });
  body.int32(0).string(request.rack ?? "");

  return exchangeOf({ apiKey: 1, apiVersion: 11, apiName: "Fetch" }, body, (reader) => {
    const [clientSideThrottleTime, errorCode] = [reader.int32(), reader.int16(), reader.int32()];
    const partitions = reader.array(() => {
      const topic = reader.string();
      return reader.array((): FetchedPartition => {
        const [partition, errorCode] = [reader.int32(), reader.int16()];
        // Of the high watermark, the last stable offset and the log's start, only one is needed.
        reader.skip(request.readCommitted ? 8 : 0);
        const end = reader.int64();
        reader.skip(request.readCommitted ? 8 : 16);
        const aborted = reader.array(() => ({ producerId: reader.int64(), firstOffset: reader.int64() }));
        const replica = reader.int32();
        const nearerBroker = replica === NONE ? undefined : replica;
        return { topic, partition, errorCode, end, aborted, nearerBroker, bytes: reader.bytes() };
      });
    });
    return { clientSideThrottleTime, errorCode, partitions: partitions.flat() };
  });
}

function runsOf(partitions: FetchRequest["partitions"]) {
  const runs: { topic: string; partitions: FetchRequest["partitions"][number][] }[] = [];
  for (const each of partitions) {
    const last = runs.at(-1);
    if (last?.topic === each.topic) last.partitions.push(each);
    else runs.push({ topic: each.topic, partitions: [each] });
  }
  return runs;
}
