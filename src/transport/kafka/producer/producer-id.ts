const SEQUENCES = 2 ** 31;

/**
 * An identity under which brokers drop a batch that they already have. After a write with an unknown outcome,
 * only the identical batch may be sent under it: a different one would be acknowledged as that duplicate.
 */
export class ProducerId {
  readonly id: bigint;
  readonly epoch: number;
  readonly transactionalId: string | undefined;
  readonly #sequences = new Map<string, number>();

  constructor(
    { producerId, producerEpoch }: { producerId: string; producerEpoch: number },
    transactionalId?: string,
  ) {
    this.id = BigInt(producerId);
    this.epoch = producerEpoch;
    this.transactionalId = transactionalId;
  }

  sequenceOf(topic: string, partition: number): number {
    return this.#sequences.get(`${partition} ${topic}`) ?? 0;
  }

  advance(topic: string, partition: number, records: number): void {
    this.#sequences.set(`${partition} ${topic}`, (this.sequenceOf(topic, partition) + records) % SEQUENCES);
  }
}

/** Where a write gets its identity: from the sink itself, or from a transaction. */
export interface Identity {
  current(): Promise<ProducerId>;
  /** What was sent under it may or may not be stored, so it must not be used again. */
  spoil(producer: ProducerId, cause: unknown): void;
}
