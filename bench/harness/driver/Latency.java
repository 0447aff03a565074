import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** What a contender adds: how much later one reader gets each message from its output than from its input. */
class Latency {
  private static final long PATIENCE_MS = 120_000;

  static Map<String, Double> measure(String bootstrap, Topics topics, Feeder feeder, Pool pool, JsonNode with)
      throws Exception {
    String from = with.get("from").asText();
    long first = with.get("first").asLong();
    int count = with.get("count").asInt();
    long nanosApart = 1_000_000_000L / with.get("perSecond").asLong();
    var ends = topics.ends(List.of(from, with.get("to").asText(), with.get("dlq").asText()));
    var producer = feeder.producer("none", 0);
    producer.partitionsFor(from);

    long[] added = new long[count];
    try (var consumer = Verifier.consumer(bootstrap)) {
      consumer.assign(ends.keySet());
      ends.forEach(consumer::seek);
      consumer.poll(Duration.ofMillis(100));
      // By the clock, and not by answers, so that a slow contender cannot slow its own input.
      var sending = CompletableFuture.runAsync(() -> {
        long start = System.nanoTime();
        for (int sent = 0; sent < count; ) {
          long due = Math.min(count, (System.nanoTime() - start) / nanosApart + 1);
          while (sent < due) producer.send(Feeder.record(pool, from, first + sent++));
          LockSupport.parkNanos(1_000_000);
        }
      });
      long deadline = System.currentTimeMillis() + count * nanosApart / 1_000_000 + PATIENCE_MS;
      for (int read = 0; read < 2 * count; ) {
        if (System.currentTimeMillis() > deadline) throw new IllegalStateException("messages are missing");
        var records = consumer.poll(Duration.ofMillis(100));
        long now = System.nanoTime();
        for (var record : records)
          added[(int) (Pool.numberOf(record.key()) - first)] += record.topic().equals(from) ? -now : now;
        read += records.count();
      }
      sending.get();
    }
    Arrays.sort(added);
    return Map.of("p50", added[count / 2] / 1e6, "p99", added[(int) (count * 0.99)] / 1e6);
  }
}
