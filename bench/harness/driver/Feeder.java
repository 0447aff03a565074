import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

class Feeder {
  private final String bootstrap;
  private final Map<String, KafkaProducer<byte[], byte[]>> producers = new HashMap<>();

  Feeder(String bootstrap) {
    this.bootstrap = bootstrap;
  }

  boolean feed(Pool pool, JsonNode with) throws Exception {
    var producer = producer(with.get("compression").asText(), 100);
    var failure = new AtomicReference<Exception>();
    String topic = with.get("from").asText();
    long first = with.get("first").asLong(), end = first + with.get("count").asLong();
    for (long number = first; number < end; number++)
      producer.send(record(pool, topic, number), (stored, error) -> failure.compareAndSet(null, error));
    producer.flush();
    if (failure.get() != null) throw failure.get();
    return true;
  }

  static ProducerRecord<byte[], byte[]> record(Pool pool, String topic, long number) {
    var message = pool.at(number);
    var record = new ProducerRecord<>(topic, Pool.keyOf(number), message.value());
    if (message.type() != null) record.headers().add("type", message.type());
    return record;
  }

  KafkaProducer<byte[], byte[]> producer(String compression, int lingerMs) {
    return producers.computeIfAbsent(compression + lingerMs, unused -> new KafkaProducer<>(
        Map.of(
            "bootstrap.servers", bootstrap,
            "compression.type", compression,
            "linger.ms", lingerMs,
            "batch.size", lingerMs == 0 ? 16 << 10 : 128 << 10,
            // A second request could overtake a first that a new partition refused.
            "max.in.flight.requests.per.connection", 1),
        new ByteArraySerializer(),
        new ByteArraySerializer()));
  }
}
