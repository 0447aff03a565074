import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Requires each message of a round once, in order, in the right topic and with its exact bytes. */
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
    long first = with.get("first").asLong(), deadLetters = 0;
    int count = with.get("count").asInt();
    boolean checks = with.get("checks").asBoolean();
    var ends = topics.ends(List.of(with.get("to").asText(), dlq));
    consumer.assign(ends.keySet());
    ends.keySet().forEach(partition -> consumer.seek(partition, positions.getOrDefault(partition, 0L)));

    var seen = new BitSet(count);
    Map<TopicPartition, Long> latest = new HashMap<>();
    long deadline = System.currentTimeMillis() + PATIENCE_MS;
    while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
      if (System.currentTimeMillis() > deadline) throw new IllegalStateException("a transaction stays open");
      var records = consumer.poll(Duration.ofMillis(20));
      for (var partition : records.partitions()) {
        boolean isDead = partition.topic().equals(dlq);
        long last = latest.getOrDefault(partition, -1L);
        for (var record : records.records(partition)) {
          long number = Pool.numberOf(record.key());
          require(number >= first && number < first + count, number, "is not of this round");
          require(!seen.get((int) (number - first)), number, "came twice");
          require(number > last, number, "is out of order");
          seen.set((int) (number - first));
          last = number;
          var message = pool.at(number);
          require(isDead == (checks && message.faults() > 0), number, isDead ? "was rejected" : "was let through");
          byte[] payload = isDead ? payloadOf(record, message, number) : record.value();
          require(Arrays.equals(payload, message.value()), number, "has other bytes");
          if (isDead) deadLetters++;
        }
        latest.put(partition, last);
      }
    }
    ends.keySet().forEach(partition -> positions.put(partition, consumer.position(partition)));
    consumer.assign(List.of());
    require(seen.cardinality() == count, first + seen.nextClearBit(0), "is missing");
    return deadLetters;
  }

  private static byte[] payloadOf(ConsumerRecord<byte[], byte[]> record, Pool.Message message, long number)
      throws IOException {
    JsonNode letter = Driver.JSON.readTree(record.value());
    require(letter.path("errors").size() == message.faults(), number, "lacks one reason for each fault");
    JsonNode payload = letter.get("original_payload");
    return letter.get("encoding").asText().equals("base64")
        ? payload.binaryValue()
        : payload.asText().getBytes(StandardCharsets.UTF_8);
  }

  private static void require(boolean holds, long number, String otherwise) {
    if (!holds) throw new IllegalStateException("message " + number + " " + otherwise);
  }
}
