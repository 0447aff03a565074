import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;

/**
 * Answers lines of JSON, `{id, method: "Target.name", args}`, with `{id, result}` or `{id, error}`.
 * Bytes travel as base64 and offsets as strings. It ends when its input does.
 */
public class Main {
  private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
      .streamReadConstraints(StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
      .build());
  private static final PrintStream ANSWERS = System.out;

  public static void main(String[] args) throws Exception {
    // What Kafka's tools print must stay out of the answers.
    System.setOut(System.err);
    Map<String, Object> targets = new HashMap<>(Map.of("Batches", new Batches()));
    if (args.length > 0) {
      Map<String, Object> connection = Map.of("bootstrap.servers", args[0], "enable.metrics.push", false);
      var admin = org.apache.kafka.clients.admin.Admin.create(connection);
      var topics = new Topics(admin, connection);
      targets.put("Topics", topics);
      targets.put("Groups", new Groups(admin, topics));
      targets.put("Acls", new Acls(admin));
      targets.put("Tools", new Tools(args[0]));
      targets.put("Writers", new Writers(connection));
      targets.put("Readers", new Readers(connection));
    }
    var threads = Executors.newCachedThreadPool();
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8), 1 << 16);
    for (String line; (line = input.readLine()) != null; ) {
      JsonNode request = JSON.readTree(line);
      threads.submit(() -> answer(request, targets));
    }
    Runtime.getRuntime().halt(0);
  }

  private static Void answer(JsonNode request, Map<String, Object> targets) throws Exception {
    Map<String, Object> reply = new HashMap<>(Collections.singletonMap("id", request.get("id")));
    byte[] line;
    try {
      String[] method = request.get("method").asText().split("\\.");
      Object target = targets.get(method[0]);
      if (target == null) throw new IllegalStateException("this client was given no broker");
      reply.put("result", target.getClass().getMethod(method[1], JsonNode.class).invoke(target, request.get("args")));
      line = JSON.writeValueAsBytes(reply);
    } catch (Throwable error) {
      while (error instanceof InvocationTargetException || error instanceof ExecutionException) {
        error = error.getCause();
      }
      reply.remove("result");
      reply.put("error", error.getClass().getSimpleName() + ": " + error.getMessage());
      line = JSON.writeValueAsBytes(reply);
    }
    synchronized (ANSWERS) {
      ANSWERS.write(line);
      ANSWERS.println();
    }
    return null;
  }
}
