import com.fasterxml.jackson.databind.JsonNode;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/** One stream thread that forwards valid orders and dead-letters the rest. */
public class Streams {
  public static void main(String[] args) throws Exception {
    JsonNode settings = Judge.JSON.readTree(args[0]);
    var topology = new Topology()
        .addSource("raw", settings.get("from").asText())
        .addProcessor("check", () -> new Check(new Judge(settings)), "raw")
        .addSink("valid", settings.get("to").asText(), "check")
        .addSink("dead", settings.get("dlq").asText(), "check");
    var streams = new KafkaStreams(topology, properties(settings));
    streams.setStateListener((state, before) -> {
      if (state == KafkaStreams.State.RUNNING) System.err.println("{\"msg\":\"running\"}");
      if (state == KafkaStreams.State.ERROR) Runtime.getRuntime().halt(1);
    });
    streams.start();
  }

  static Properties properties(JsonNode settings) {
    int patience = settings.get("patienceMs").asInt();
    boolean exactlyOnce = settings.get("exactlyOnce").asBoolean();
    var properties = new Properties();
    properties.put("application.id", settings.get("group").asText());
    properties.put("bootstrap.servers", settings.get("brokers").asText());
    properties.put("default.key.serde", Serdes.ByteArraySerde.class);
    properties.put("default.value.serde", Serdes.ByteArraySerde.class);
    properties.put("processing.guarantee", exactlyOnce ? "exactly_once_v2" : "at_least_once");
    if (!exactlyOnce) properties.put("consumer.isolation.level", "read_committed");
    properties.put("consumer.session.timeout.ms", patience);
    properties.put("consumer.max.poll.interval.ms", patience);
    properties.put("consumer.receive.buffer.bytes", -1);
    properties.put("request.timeout.ms", patience);
    properties.put("producer.delivery.timeout.ms", 2 * patience);
    if (exactlyOnce) properties.put("producer.transaction.timeout.ms", patience);
    properties.put("producer.acks", "all");
    properties.put("producer.compression.type", settings.get("compression").asText());
    properties.put("producer.batch.size", settings.path("paced").asBoolean() ? 16 << 10 : 256 << 10);
    // Streams waits 100 ms by default, which nobody who cares for latency would keep.
    properties.put("producer.linger.ms", settings.path("paced").asBoolean() ? 0 : 20);
    return properties;
  }

  static class Check extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private final Judge judge;

    Check(Judge judge) {
      this.judge = judge;
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
      var verdict = judge.judge(record.value());
      if (verdict.errors().isEmpty()) {
        context().forward(record.withValue(verdict.value()), "valid");
      } else {
        byte[] letter = judge.deadLetter(verdict, context().recordMetadata().orElseThrow());
        context().forward(record.withValue(letter), "dead");
      }
    }
  }
}
