import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads a contender's committed output into a ledger. */
class Verifier {
  private static final long PATIENCE_MS = 120_000;

  private final Topics topics;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Long> positions = new HashMap<>();

  Verifier(String bootstrap, Topics topics) {
    this.topics = topics;
    consumer = consumer(bootstrap);
  }

  static KafkaConsumer<byte[], byte[]> consumer(String bootstrap) {
    return new KafkaConsumer<>(
        Map.of(
            "bootstrap.servers", bootstrap,
            "isolation.level", "read_committed",
            "allow.auto.create.topics", false,
            "fetch.max.wait.ms", 20,
            "max.poll.records", 10_000,
            "receive.buffer.bytes", -1),
        new ByteArrayDeserializer(),
        new ByteArrayDeserializer());
  }

  /** Reads on from where the last call for these topics ended. Gives the number of dead letters. */
  long verify(Pool pool, JsonNode with) throws Exception {
    String dlq = with.get("dlq").asText();
    var ends = topics.ends(List.of(with.get("to").asText(), dlq));
    consumer.assign(ends.keySet());
    ends.keySet().forEach(partition -> consumer.seek(partition, positions.getOrDefault(partition, 0L)));

    var ledger = new Ledger(pool, with);
    long deadline = System.currentTimeMillis() + PATIENCE_MS;
    while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
      if (System.currentTimeMillis() > deadline) throw new IllegalStateException("a transaction stays open");
      var records = consumer.poll(Duration.ofMillis(20));
      for (var partition : records.partitions())
        for (var record : records.records(partition))
          ledger.enter(Pool.numberOf(record.key()), record.value(), partition, partition.topic().equals(dlq));
    }
    ends.keySet().forEach(partition -> positions.put(partition, consumer.position(partition)));
    consumer.assign(List.of());
    return ledger.close();
  }
}
