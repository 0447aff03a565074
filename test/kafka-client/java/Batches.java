import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.compress.Compression;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.record.MemoryRecords;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.utils.Utils;

/** Kafka's own encoder and decoder of record batches, with no broker. */
public class Batches {
  public byte[] encode(JsonNode args) throws Exception {
    long baseOffset = Long.parseLong(args.get("baseOffset").asText());
    var compression = Compression.of(args.get("compression").asText()).build();
    var builder = MemoryRecords.builder(ByteBuffer.allocate(1024), compression, TimestampType.CREATE_TIME, baseOffset);
    long next = baseOffset;
    for (JsonNode record : args.get("records")) {
      if (record.hasNonNull("offset")) next = Long.parseLong(record.get("offset").asText());
      builder.appendWithOffset(
          next++,
          record.path("timestamp").asLong(0),
          Wire.bytes(record.get("key")),
          Wire.bytes(record.get("value")),
          Wire.headers(record).toArray(Header[]::new));
    }
    return Utils.toArray(builder.build().buffer());
  }

  public List<Integer> partitionsOf(JsonNode args) throws Exception {
    List<Integer> partitions = new ArrayList<>();
    for (JsonNode key : args.get("keys")) {
      partitions.add(BuiltInPartitioner.partitionForKey(Wire.bytes(key), args.get("count").asInt()));
    }
    return partitions;
  }

  public List<Object[]> decode(JsonNode args) throws Exception {
    var records = MemoryRecords.readableRecords(ByteBuffer.wrap(Wire.bytes(args.get("bytes"))));
    if (records.validBytes() != records.sizeInBytes()) throw new IllegalArgumentException("a batch is cut short");
    List<Object[]> rows = new ArrayList<>();
    for (var batch : records.batches()) {
      batch.ensureValid();
      for (var it : batch) {
        byte[] key = Utils.toNullableArray(it.key());
        rows.add(Wire.row(0, it.offset(), it.timestamp(), key, Utils.toNullableArray(it.value()), it.headers()));
      }
    }
    return rows;
  }
}
