import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/** Feeds the contenders and judges what they wrote, with Kafka's own client. One JSON call a line, in order. */
public class Driver {
  static final ObjectMapper JSON = new ObjectMapper();

  public static void main(String[] args) throws Exception {
    var topics = new Topics(args[0]);
    var feeder = new Feeder(args[0]);
    var verifier = new Verifier(args[0], topics);
    serve((method, pool, with) -> switch (method) {
      case "create" -> topics.create(Topics.names(with), with.get("partitions").asInt());
      case "delete" -> topics.delete(Topics.names(with));
      case "trim" -> topics.trim(Topics.names(with));
      case "stored" -> topics.stored(Topics.names(with));
      case "committed" -> topics.committed(with.get("group").asText());
      case "feed" -> feeder.feed(pool, with);
      case "verify" -> verifier.verify(pool, with);
      case "latency" -> Latency.measure(args[0], topics, feeder, pool, with);
      default -> throw new IllegalArgumentException(method);
    });
  }

  interface Methods {
    Object call(String method, Pool pool, JsonNode with) throws Exception;
  }

  static void serve(Methods methods) throws Exception {
    Map<String, Pool> pools = new HashMap<>();
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      JsonNode call = JSON.readTree(line);
      JsonNode with = call.get("args");
      String method = call.get("method").asText(), pool = with.path("pool").asText();
      Map<String, Object> answer = new HashMap<>(Map.of("id", call.get("id")));
      try {
        if (method.equals("define")) pools.put(pool, Pool.of(with.get("messages")));
        else answer.put("result", methods.call(method, pools.get(pool), with));
      } catch (Exception error) {
        answer.put("error", error.toString());
      }
      System.out.println(JSON.writeValueAsString(answer));
    }
    System.exit(0);
  }
}
