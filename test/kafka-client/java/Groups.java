import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TimeoutException;

public class Groups {
  private final Admin admin;
  private final Topics topics;

  Groups(Admin admin, Topics topics) {
    this.admin = admin;
    this.topics = topics;
  }

  public Map<String, Map<Integer, String>> offsets(JsonNode args) throws Exception {
    Map<String, Map<Integer, String>> offsets = new TreeMap<>();
    String group = args.get("group").asText();
    committed(group).forEach((at, committed) -> {
      if (committed == null) return;
      offsets.computeIfAbsent(at.topic(), topic -> new TreeMap<>()).put(at.partition(), Long.toString(committed.offset()));
    });
    return offsets;
  }

  /** Asked just as its coordinator dies, an Admin keeps to that broker, so each try is short and starts anew. */
  private Map<TopicPartition, OffsetAndMetadata> committed(String group) throws Exception {
    var briefly = new ListConsumerGroupOffsetsOptions().timeoutMs(2000);
    for (int triesLeft = 30; ; triesLeft--) {
      try {
        return topics.askLeaders(fresh -> fresh.listConsumerGroupOffsets(group, briefly).partitionsToOffsetAndMetadata());
      } catch (ExecutionException error) {
        if (!(error.getCause() instanceof TimeoutException) || triesLeft == 0) throw error;
      }
    }
  }

  public void setOffsets(JsonNode args) throws Exception {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    for (var topic : args.get("offsets").properties()) {
      Wire.strings(topic.getValue()).forEach((partition, offset) -> offsets.put(
          new TopicPartition(topic.getKey(), Integer.parseInt(partition)), new OffsetAndMetadata(Long.parseLong(offset))));
    }
    admin.alterConsumerGroupOffsets(args.get("group").asText(), offsets).all().get();
  }

  public List<Object> members(JsonNode args) throws Exception {
    String group = args.get("group").asText();
    try {
      return topics.askLeaders(fresh -> fresh.describeConsumerGroups(List.of(group)).all()).get(group).members().stream().map(Groups::member).toList();
    } catch (ExecutionException error) {
      if (error.getCause() instanceof GroupIdNotFoundException) return List.of();
      throw error;
    }
  }

  private static Object member(MemberDescription member) {
    var assignment = member.assignment().topicPartitions().stream()
        .sorted(java.util.Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition))
        .map(it -> Map.of("topic", it.topic(), "partition", it.partition()))
        .toList();
    return Map.of("memberId", member.consumerId(), "clientId", member.clientId(), "assignment", assignment);
  }
}
