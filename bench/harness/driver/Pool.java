import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The messages of a workload, repeated for ever. A record's key is its number, which tells what it must hold. */
record Pool(List<Message> messages) {
  record Message(byte[] value, int faults, byte[] type) {}

  static Pool of(JsonNode list) throws IOException {
    List<Message> messages = new ArrayList<>();
    for (JsonNode one : list) {
      byte[] type = one.has("type") ? one.get("type").asText().getBytes(StandardCharsets.UTF_8) : null;
      messages.add(new Message(one.get("value").binaryValue(), one.get("faults").asInt(), type));
    }
    return new Pool(messages);
  }

  Message at(long number) {
    return messages.get((int) (number % messages.size()));
  }

  static byte[] keyOf(long number) {
    return Long.toString(number).getBytes(StandardCharsets.US_ASCII);
  }

  static long numberOf(byte[] key) {
    return Long.parseLong(new String(key, StandardCharsets.US_ASCII));
  }
}
