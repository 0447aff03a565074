import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/** The JSON forms that records.js writes and reads. */
class Wire {
  static byte[] bytes(JsonNode base64) throws IOException {
    return base64.isNull() ? null : base64.binaryValue();
  }

  static List<Header> headers(JsonNode record) throws IOException {
    List<Header> headers = new ArrayList<>();
    for (JsonNode pair : record.get("headers")) headers.add(new RecordHeader(pair.get(0).asText(), bytes(pair.get(1))));
    return headers;
  }

  static Map<String, String> strings(JsonNode object) {
    Map<String, String> strings = new HashMap<>();
    for (var field : object.properties()) strings.put(field.getKey(), field.getValue().asText());
    return strings;
  }

  static Object[] row(int partition, long offset, long timestamp, byte[] key, byte[] value, Header[] headers) {
    List<Object[]> pairs = new ArrayList<>();
    for (Header header : headers) pairs.add(new Object[] {header.key(), header.value()});
    // Past 2^53, JavaScript would round a number.
    Object time = Math.abs((double) timestamp) < 0x1p53 ? timestamp : Long.toString(timestamp);
    return new Object[] {partition, Long.toString(offset), time, key, value, pairs};
  }
}
