import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;

/** Kafka applies a change some time after it accepts it, so each change here waits until it shows. */
public class Topics {
  private final Admin admin;
  private final Map<String, Object> connection;

  Topics(Admin admin, Map<String, Object> connection) {
    this.admin = admin;
    this.connection = connection;
  }

  public void create(JsonNode args) throws Exception {
    var replicas = args.has("replicas") ? Optional.of(args.get("replicas").shortValue()) : Optional.<Short>empty();
    var topic = new NewTopic(name(args), Optional.of(args.get("partitions").asInt()), replicas);
    admin.createTopics(List.of(topic.configs(Wire.strings(args.get("config"))))).all().get();
    until("the topic has leaders", () -> endOffsets(args).size() == topic.numPartitions());
  }

  public void delete(JsonNode args) throws Exception {
    admin.deleteTopics(List.of(name(args))).all().get();
    until("the topic is gone", () -> !list(args).contains(name(args)));
  }

  public List<String> list(JsonNode args) throws Exception {
    return admin.listTopics().names().get().stream().sorted().toList();
  }

  public void addPartitions(JsonNode args) throws Exception {
    int total = args.get("total").asInt();
    admin.createPartitions(Map.of(name(args), NewPartitions.increaseTo(total))).all().get();
    until("the new partitions have leaders", () -> endOffsets(args).size() == total);
  }

  public void setConfig(JsonNode args) throws Exception {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, name(args));
    var wanted = Wire.strings(args.get("config")).entrySet();
    var changes = wanted.stream()
        .map(it -> new AlterConfigOp(new ConfigEntry(it.getKey(), it.getValue()), AlterConfigOp.OpType.SET))
        .toList();
    admin.incrementalAlterConfigs(Map.of(topic, changes)).all().get();
    until("the settings show", () -> config(args).entrySet().containsAll(wanted));
  }

  public Map<String, String> config(JsonNode args) throws Exception {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, name(args));
    Map<String, String> config = new HashMap<>();
    for (var entry : admin.describeConfigs(List.of(topic)).all().get().get(topic).entries()) {
      config.put(entry.name(), entry.value());
    }
    return config;
  }

  public List<String> endOffsets(JsonNode args) throws Exception {
    var partitions = partitions(args).stream().map(it -> new TopicPartition(name(args), it.partition())).toList();
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    for (var partition : partitions) latest.put(partition, OffsetSpec.latest());
    var isolation = IsolationLevel.valueOf(args.path("isolation").asText("read_uncommitted").toUpperCase());
    var ends = askLeaders(fresh -> fresh.listOffsets(latest, new ListOffsetsOptions(isolation)).all());
    return partitions.stream().map(it -> Long.toString(ends.get(it).offset())).toList();
  }

  /** Waits until the transactions that began at these offsets, given by partition, are closed in the log. */
  public void awaitMarkers(JsonNode args) throws Exception {
    for (var start : Wire.strings(args.get("offsets")).entrySet()) {
      var partition = new TopicPartition(name(args), Integer.parseInt(start.getKey()));
      long first = Long.parseLong(start.getValue());
      until("the transaction has ended in " + partition, () ->
          askLeaders(fresh -> fresh.describeProducers(List.of(partition)).all()).get(partition).activeProducers().stream()
              .noneMatch(it -> it.currentTransactionStartOffset().orElse(-1) == first));
    }
  }

  public void deleteRecords(JsonNode args) throws Exception {
    var before = RecordsToDelete.beforeOffset(Long.parseLong(args.get("before").asText()));
    askLeaders(fresh -> fresh.deleteRecords(Map.of(partition(args), before)).all());
  }

  public List<Integer> leaders(JsonNode args) throws Exception {
    return partitions(args).stream().map(it -> it.leader() == null ? -1 : it.leader().id()).toList();
  }

  public List<List<Integer>> inSyncReplicas(JsonNode args) throws Exception {
    return partitions(args).stream().map(it -> it.isr().stream().map(Node::id).sorted().toList()).toList();
  }

  public int moveLeader(JsonNode args) throws Exception {
    var partition = partition(args);
    var now = partitions(args).get(partition.partition());
    Integer target = args.has("broker")
        ? args.get("broker").asInt()
        : now.isr().stream().map(Node::id).filter(id -> id != now.leader().id()).findFirst()
            .orElseThrow(() -> new IllegalStateException("no other replica is in sync"));

    // An election picks the first replica. The count of replicas stays as it was.
    List<Integer> replicas = new ArrayList<>(now.replicas().stream().map(Node::id).toList());
    if (!replicas.remove(target)) replicas.remove(0);
    replicas.add(0, target);
    admin.alterPartitionReassignments(Map.of(partition, Optional.of(new NewPartitionReassignment(replicas)))).all().get();
    until("broker " + target + " leads " + partition, () -> {
      admin.electLeaders(ElectionType.PREFERRED, Set.of(partition)).partitions().get();
      return leaders(args).get(partition.partition()).equals(target);
    });
    return target;
  }

  /** An Admin remembers each partition's leader and each group's coordinator, and if that broker has stopped, waits a minute for it in vain. */
  <T> T askLeaders(Function<Admin, KafkaFuture<T>> question) throws Exception {
    var fresh = Admin.create(connection);
    try {
      return question.apply(fresh).get();
    } finally {
      fresh.close(Duration.ZERO);
    }
  }

  private List<TopicPartitionInfo> partitions(JsonNode args) throws Exception {
    return admin.describeTopics(List.of(name(args))).allTopicNames().get().get(name(args)).partitions();
  }

  private static String name(JsonNode args) {
    return args.get("topic").asText();
  }

  private static TopicPartition partition(JsonNode args) {
    return new TopicPartition(name(args), args.get("partition").asInt());
  }

  static void until(String what, Callable<Boolean> condition) throws Exception {
    for (Instant deadline = Instant.now().plusSeconds(60); Instant.now().isBefore(deadline); Thread.sleep(20)) {
      try {
        if (condition.call()) return;
      } catch (ExecutionException error) {
        if (!(error.getCause() instanceof RetriableException)) throw error;
      }
    }
    throw new TimeoutException("gave up waiting until " + what);
  }
}
