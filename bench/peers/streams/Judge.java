import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/** The checks of ../judge.js, with networknt's validator and Apache's Avro. */
class Judge {
  static final ObjectMapper JSON = new ObjectMapper();

  record Reason(String path, String code, String message) {}

  record Verdict(byte[] value, List<Reason> errors) {}

  private JsonSchema schema;
  private GenericDatumReader<GenericRecord> avro;
  private BinaryDecoder decoder;
  private GenericRecord reused;

  Judge(JsonNode settings) {
    if (settings.get("format").asText().equals("avro")) {
      avro = new GenericDatumReader<>(new Schema.Parser().parse(settings.get("schema").toString()));
      avro.getData().setFastReaderEnabled(true);
    } else {
      var config = SchemaValidatorsConfig.builder().formatAssertionsEnabled(true).build();
      schema = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012).getSchema(settings.get("schema"), config);
    }
  }

  Verdict judge(byte[] bytes) {
    try {
      return avro == null ? judgeJson(bytes) : judgeAvro(bytes);
    } catch (IOException | RuntimeException error) {
      return new Verdict(bytes, List.of(new Reason("", "malformed", error.getMessage())));
    }
  }

  private Verdict judgeJson(byte[] bytes) throws IOException {
    JsonNode order = JSON.readTree(bytes);
    String currency = order.path("currency").textValue();
    boolean isCoerced = currency != null && !currency.equals(currency.toUpperCase(Locale.ROOT));
    if (isCoerced) ((ObjectNode) order).put("currency", currency.toUpperCase(Locale.ROOT));
    List<Reason> errors = new ArrayList<>();
    for (var error : schema.validate(order))
      errors.add(new Reason(error.getInstanceLocation().toString(), error.getType(), error.getError()));
    JsonNode refund = order.path("refund");
    addBrokenRules(order.path("amount").doubleValue(), refund.isNumber() ? refund.doubleValue() : null, errors);
    return new Verdict(isCoerced && errors.isEmpty() ? JSON.writeValueAsBytes(order) : bytes, errors);
  }

  private Verdict judgeAvro(byte[] bytes) throws IOException {
    decoder = DecoderFactory.get().binaryDecoder(bytes, decoder);
    reused = avro.read(reused, decoder);
    List<Reason> errors = new ArrayList<>();
    addBrokenRules((Double) reused.get("amount"), (Double) reused.get("refund"), errors);
    return new Verdict(bytes, errors);
  }

  private static void addBrokenRules(double amount, Double refund, List<Reason> errors) {
    if (amount < 0) errors.add(new Reason("/amount", "rule", "must not be negative"));
    if (refund != null && refund > amount)
      errors.add(new Reason("/refund", "rule", "must not be more than the amount"));
  }

  byte[] deadLetter(Verdict verdict, RecordMetadata source) {
    try {
      return JSON.writeValueAsBytes(Map.of(
          "errors", verdict.errors(),
          "source", Map.of("topic", source.topic(), "partition", source.partition(), "offset", source.offset()),
          "timestamp", Instant.now().toString(),
          // Jackson writes bytes in Base64.
          "original_payload", avro == null ? new String(verdict.value(), StandardCharsets.UTF_8) : verdict.value(),
          "encoding", avro == null ? "utf8" : "base64"));
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
