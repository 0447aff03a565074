const SMALL = { bytes: 400, badPercent: 5 };

/** Messages a second at which latency is measured. */
export const PACED_RATE = 5000;

/**
 * Workloads with the same `setup` share their processes, which run them in this order. `share` is the part of
 * `--size` that a round has.
 */
export const WORKLOADS = {
  json: { title: "400-byte JSON, 5% bad", messages: SMALL, share: 1 },
  valid: { title: "400-byte JSON, all valid", messages: { ...SMALL, badPercent: 0 }, share: 0.4 },
  bad: { title: "400-byte JSON, all bad", messages: { ...SMALL, badPercent: 100 }, share: 0.3 },
  large: { title: "10 KB JSON, 5% bad", messages: { ...SMALL, bytes: 10_000 }, share: 0.03 },
  avro: { title: "Avro, 5% bad", messages: SMALL, setup: { format: "avro" }, share: 0.4 },
  gzip: { title: "gzip in and out, 5% bad", messages: SMALL, setup: { compression: "gzip" }, share: 0.2 },
  "exactly-once": {
    title: "exactly-once, 5% bad",
    messages: SMALL,
    setup: { exactlyOnce: true },
    share: 0.4,
  },
  rabbitmq: {
    title: "RabbitMQ, 5% bad",
    messages: SMALL,
    setup: { system: "rabbitmq", prefetch: 256 },
    share: 0.06,
  },
};
