import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Exit;

/** Runs what Kafka's shell scripts run, in this process, which spares each the start of a JVM. */
public class Tools {
  private static final Map<String, String> CLASSES = Map.of(
      "kafka-acls.sh", "org.apache.kafka.tools.AclCommand",
      "kafka-topics.sh", "org.apache.kafka.tools.TopicCommand",
      "kafka-configs.sh", "kafka.admin.ConfigCommand");

  private final String bootstrap;
  private int status;

  Tools(String bootstrap) {
    this.bootstrap = bootstrap;
    Exit.setExitProcedure((code, message) -> status = Math.max(status, code));
  }

  public synchronized int run(JsonNode args) throws Exception {
    List<String> words = new ArrayList<>(List.of("--bootstrap-server", bootstrap));
    for (JsonNode word : args.get("words")) words.add(word.asText());
    status = 0;
    Class.forName(CLASSES.get(args.get("script").asText()))
        .getMethod("main", String[].class)
        .invoke(null, (Object) words.toArray(String[]::new));
    return status;
  }
}
