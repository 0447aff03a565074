import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** Requires each message of a round once, in order, in the right place and with its exact bytes. */
class Ledger {
  private final Pool pool;
  private final long first;
  private final int count;
  private final boolean checks;
  private final BitSet seen = new BitSet();
  private final Map<Object, Long> latest = new HashMap<>();
  private long deadLetters;

  Ledger(Pool pool, JsonNode round) {
    this.pool = pool;
    first = round.get("first").asLong();
    count = round.get("count").asInt();
    checks = round.get("checks").asBoolean();
  }

  /** `place` is the partition or queue, within which order is kept. */
  void enter(long number, byte[] value, Object place, boolean isDead) throws IOException {
    require(number >= first && number < first + count, number, "is not of this round");
    require(!seen.get((int) (number - first)), number, "came twice");
    seen.set((int) (number - first));
    Long before = latest.put(place, number);
    require(before == null || before < number, number, "is out of order");
    var message = pool.at(number);
    require(isDead == (checks && message.faults() > 0), number, isDead ? "was rejected" : "was let through");
    byte[] payload = isDead ? payloadOf(Driver.JSON.readTree(value), message, number) : value;
    require(Arrays.equals(payload, message.value()), number, "has other bytes");
    if (isDead) deadLetters++;
  }

  /** Gives the number of dead letters. */
  long close() {
    require(seen.cardinality() == count, first + seen.nextClearBit(0), "is missing");
    return deadLetters;
  }

  private static byte[] payloadOf(JsonNode letter, Pool.Message message, long number) throws IOException {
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
