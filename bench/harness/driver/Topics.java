import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

class Topics {
  /** Small segments, so that trimming frees the disk. */
  private static final Map<String, String> CONFIG =
      Map.of("segment.bytes", String.valueOf(32 << 20), "file.delete.delay.ms", "0");

  private final Admin admin;
  private final Map<String, Integer> partitionCounts = new HashMap<>();
  private final Map<TopicPartition, Long> endsAtLastTrim = new HashMap<>();

  Topics(String bootstrap) {
    admin = Admin.create(Map.of("bootstrap.servers", bootstrap));
  }

  static List<String> names(JsonNode with) {
    List<String> names = new ArrayList<>();
    with.get("topics").forEach(name -> names.add(name.asText()));
    return names;
  }

  boolean create(List<String> names, int partitions) throws Exception {
    var topics = names.stream().map(name -> new NewTopic(name, partitions, (short) 1).configs(CONFIG));
    admin.createTopics(topics.toList()).all().get();
    names.forEach(name -> partitionCounts.put(name, partitions));
    // Creation is answered before each partition has its leader.
    for (int attempt = 0; ; attempt++) {
      try {
        return stored(names) == 0;
      } catch (Exception notYet) {
        if (attempt == 200) throw notYet;
        Thread.sleep(50);
      }
    }
  }

  boolean delete(List<String> names) throws Exception {
    admin.deleteTopics(names).all().get();
    return true;
  }

  /** Deletes what was there at the call before, which every reader has left behind. */
  boolean trim(List<String> names) throws Exception {
    Map<TopicPartition, RecordsToDelete> old = new HashMap<>();
    ends(names).forEach((partition, end) -> {
      Long before = endsAtLastTrim.put(partition, end);
      if (before != null) old.put(partition, RecordsToDelete.beforeOffset(before));
    });
    admin.deleteRecords(old).all().get();
    return true;
  }

  long stored(List<String> names) throws Exception {
    return ends(names).values().stream().mapToLong(end -> end).sum();
  }

  long committed(String group) throws Exception {
    var offsets = admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get();
    return offsets.values().stream().mapToLong(one -> one == null ? 0 : one.offset()).sum();
  }

  Map<TopicPartition, Long> ends(List<String> names) throws Exception {
    Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
    for (String name : names)
      for (int partition = 0; partition < partitionCounts.get(name); partition++)
        asked.put(new TopicPartition(name, partition), OffsetSpec.latest());
    Map<TopicPartition, Long> ends = new HashMap<>();
    admin.listOffsets(asked).all().get().forEach((partition, info) -> ends.put(partition, info.offset()));
    return ends;
  }
}
