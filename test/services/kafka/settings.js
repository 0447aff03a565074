/** Broker settings that make tests quick, in a container or a plain process. */
export function testSettings(brokers) {
  const inSync = Math.min(brokers, 2);
  return {
    // On, so that a test can show that Weir never triggers it.
    "auto.create.topics.enable": true,
    "default.replication.factor": brokers,
    "min.insync.replicas": inSync,
    "offsets.topic.replication.factor": brokers,
    "offsets.topic.num.partitions": brokers,
    "transaction.state.log.replication.factor": brokers,
    "transaction.state.log.num.partitions": brokers,
    "transaction.state.log.min.isr": inSync,
    "transaction.abort.timed.out.transaction.cleanup.interval.ms": 1000,
    "group.initial.rebalance.delay.ms": 0,
    "group.min.session.timeout.ms": 500,
    // With checks this quick, the usual week would delete a record with an old timestamp at once.
    "log.retention.ms": -1,
    "log.retention.check.interval.ms": 500,
    "log.initial.task.delay.ms": 500,
    "log.cleaner.backoff.ms": 500,
    "log.cleaner.dedupe.buffer.size": 8 * 1024 * 1024,
    "log.segment.delete.delay.ms": 1000,
    "log.index.size.max.bytes": 1024 * 1024,
    "num.network.threads": 2,
    "num.io.threads": 4,
    "broker.heartbeat.interval.ms": 500,
  };
}
