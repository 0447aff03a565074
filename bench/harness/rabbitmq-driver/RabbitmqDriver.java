import com.fasterxml.jackson.databind.JsonNode;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.Delivery;
import com.rabbitmq.client.MessageProperties;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** As Driver, with RabbitMQ's Java client and durable classic queues. A message's id is its number. */
public class RabbitmqDriver {
  private static final long PATIENCE_MS = 120_000;

  public static void main(String[] args) throws Exception {
    var factory = new ConnectionFactory();
    factory.setUri(args[0]);
    Channel channel = factory.newConnection().createChannel();
    channel.confirmSelect();
    Driver.serve((method, pool, with) -> switch (method) {
      case "create" -> sum(with, queue -> channel.queueDeclare(queue, true, false, false, null).getMessageCount());
      case "delete" -> sum(with, queue -> channel.queueDelete(queue).getMessageCount());
      case "stored" -> sum(with, channel::messageCount);
      case "feed" -> feed(channel, pool, with);
      case "verify" -> verify(channel, pool, with);
      default -> throw new IllegalArgumentException(method);
    });
  }

  interface Count {
    long of(String queue) throws Exception;
  }

  static long sum(JsonNode with, Count count) throws Exception {
    long total = 0;
    for (String queue : Topics.names(with)) total += count.of(queue);
    return total;
  }

  static boolean feed(Channel channel, Pool pool, JsonNode with) throws Exception {
    long first = with.get("first").asLong(), end = first + with.get("count").asLong();
    for (long number = first; number < end; number++) {
      var properties = MessageProperties.MINIMAL_PERSISTENT_BASIC.builder().messageId(Long.toString(number));
      channel.basicPublish("", with.get("from").asText(), properties.build(), pool.at(number).value());
    }
    channel.waitForConfirmsOrDie(PATIENCE_MS);
    return true;
  }

  static long verify(Channel channel, Pool pool, JsonNode with) throws Exception {
    var ledger = new Ledger(pool, with);
    for (String role : List.of("to", "dlq")) {
      String queue = with.get(role).asText();
      boolean isDead = role.equals("dlq");
      long count = channel.messageCount(queue);
      var arrived = new LinkedBlockingQueue<Delivery>();
      String consumer = channel.basicConsume(queue, true, (tag, delivery) -> arrived.add(delivery), tag -> {});
      for (; count > 0; count--) {
        Delivery one = arrived.poll(PATIENCE_MS, TimeUnit.MILLISECONDS);
        if (one == null) throw new IllegalStateException(queue + " stopped delivering");
        String id = isDead ? Driver.JSON.readTree(one.getBody()).get("key").asText() : one.getProperties().getMessageId();
        ledger.enter(Long.parseLong(id), one.getBody(), queue, isDead);
      }
      channel.basicCancel(consumer);
    }
    return ledger.close();
  }
}
