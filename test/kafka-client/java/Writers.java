import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A new producer for each `produce`, so that none holds stale metadata. */
public class Writers {
  private final Map<String, Object> connection;
  private final Map<String, KafkaProducer<byte[], byte[]>> producers = new ConcurrentHashMap<>();

  Writers(Map<String, Object> connection) {
    this.connection = connection;
  }

  public String open(JsonNode args) {
    String id = UUID.randomUUID().toString();
    boolean transactional = args.get("transactional").asBoolean();
    Map<String, Object> config = new HashMap<>(connection);
    config.put("compression.type", args.get("compression").asText());
    // Batches leave when full or flushed, so a short list makes one batch in each partition.
    config.put("linger.ms", 1000);
    config.put("batch.size", 256 << 10);
    config.put("max.request.size", 32 << 20);
    // Requests in flight together can be retried out of order on a partition that is only just made.
    config.put("max.in.flight.requests.per.connection", 1);
    if (transactional) config.putAll(Map.of("transactional.id", id, "transaction.timeout.ms", 600_000));
    config.putAll(Wire.strings(args.get("config")));
    var producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    producers.put(id, producer);
    if (transactional) {
      producer.initTransactions();
      producer.beginTransaction();
    }
    return id;
  }

  public List<Object> write(JsonNode args) throws Exception {
    var producer = producers.get(args.get("writer").asText());
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (JsonNode record : args.get("records")) {
      sent.add(producer.send(new ProducerRecord<>(
          args.get("topic").asText(),
          record.hasNonNull("partition") ? record.get("partition").asInt() : null,
          record.hasNonNull("timestamp") ? record.get("timestamp").asLong() : null,
          Wire.bytes(record.get("key")),
          Wire.bytes(record.get("value")),
          Wire.headers(record))));
    }
    producer.flush();
    List<Object> written = new ArrayList<>();
    for (var answer : sent) {
      written.add(Map.of("partition", answer.get().partition(), "offset", Long.toString(answer.get().offset())));
    }
    return written;
  }

  public void close(JsonNode args) {
    var producer = producers.remove(args.get("writer").asText());
    if (producer == null) throw new IllegalStateException("this transaction has ended");
    try {
      if (args.path("transaction").asText().equals("commit")) producer.commitTransaction();
      if (args.path("transaction").asText().equals("abort")) producer.abortTransaction();
    } finally {
      producer.close(Duration.ZERO);
    }
  }
}
