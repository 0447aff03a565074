import { exchangeOf, Writer } from "./wire.js";

const ALL_IN_SYNC_REPLICAS = -1;

export interface ProduceRequest {
  readonly topic: string;
  readonly batches: readonly { readonly partition: number; readonly bytes: Buffer }[];
  readonly transactionalId: string | undefined;
  readonly timeoutMs: number;
}

/** Answers with each partition's own error code. */
export function produce({ topic, batches, transactionalId, timeoutMs }: ProduceRequest) {
  const body = new Writer().string(transactionalId).int16(ALL_IN_SYNC_REPLICAS).int32(timeoutMs);
  body
    .int32(1)
    .string(topic)
    .array(batches, ({ partition, bytes }) => body.int32(partition).bytes(bytes));

  return exchangeOf({ apiKey: 0, apiVersion: 7, apiName: "Produce" }, body, (reader) => {
    const codes = new Map<number, number>();
    reader.array(() => {
      reader.string();
      reader.array(() => {
        codes.set(reader.int32(), reader.int16());
        // The base offset, the append time and the log's start.
        reader.skip(24);
      });
    });
    return { codes, clientSideThrottleTime: reader.int32() };
  });
}
