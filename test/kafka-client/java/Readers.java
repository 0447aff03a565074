import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads a topic, in no group, up to where it ended when the reader was opened. */
public class Readers {
  private record Reader(KafkaConsumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends) {}

  private final Map<String, Object> connection;
  private final Map<String, Reader> readers = new ConcurrentHashMap<>();

  Readers(Map<String, Object> connection) {
    this.connection = connection;
  }

  public String open(JsonNode args) {
    String topic = args.get("topic").asText();
    Map<String, Object> config = new HashMap<>(connection);
    config.put("isolation.level", args.get("isolation").asText());
    config.put("allow.auto.create.topics", false);
    config.put("auto.offset.reset", "earliest");
    config.put("max.poll.records", 10_000);
    // Closing waits for the fetch in flight.
    config.put("fetch.max.wait.ms", 10);
    var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    try {
      var partitions = consumer.partitionsFor(topic).stream().map(it -> new TopicPartition(topic, it.partition())).toList();
      if (partitions.isEmpty()) throw new UnknownTopicOrPartitionException("there is no topic " + topic);
      consumer.assign(partitions);
      for (var partition : partitions) {
        JsonNode from = args.path("from").path(partition.partition());
        if (from.isTextual()) consumer.seek(partition, Long.parseLong(from.asText()));
      }
      String id = UUID.randomUUID().toString();
      readers.put(id, new Reader(consumer, consumer.endOffsets(partitions)));
      return id;
    } catch (RuntimeException error) {
      consumer.close();
      throw error;
    }
  }

  /** The next records, or none at the end. */
  public List<Object[]> read(JsonNode args) {
    Reader reader = readers.get(args.get("reader").asText());
    Instant deadline = Instant.now().plusSeconds(120);
    List<Object[]> rows = new ArrayList<>();
    while (rows.isEmpty() && reader.ends.entrySet().stream().anyMatch(end -> reader.consumer.position(end.getKey()) < end.getValue())) {
      if (Instant.now().isAfter(deadline)) throw new TimeoutException("could not read up to " + reader.ends);
      var records = reader.consumer.poll(Duration.ofMillis(50));
      for (var partition : records.partitions()) {
        long end = reader.ends.get(partition);
        for (var it : records.records(partition)) {
          if (it.offset() >= end) break;
          rows.add(Wire.row(it.partition(), it.offset(), it.timestamp(), it.key(), it.value(), it.headers().toArray()));
        }
      }
    }
    return rows;
  }

  /** A member of a group, which reads nothing and stays until it is closed. */
  public String join(JsonNode args) {
    Map<String, Object> config = new HashMap<>(connection);
    config.put("group.id", args.get("group").asText());
    config.put("group.protocol", args.get("protocol").asText());
    config.put("enable.auto.commit", false);
    config.put("fetch.max.wait.ms", 10);
    var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    consumer.subscribe(List.of(args.get("topic").asText()));
    while (consumer.assignment().isEmpty()) consumer.poll(Duration.ofMillis(20));
    String id = UUID.randomUUID().toString();
    readers.put(id, new Reader(consumer, Map.of()));
    return id;
  }

  public void close(JsonNode args) {
    readers.remove(args.get("reader").asText()).consumer.close();
  }
}
