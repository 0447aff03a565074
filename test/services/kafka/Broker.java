import java.io.OutputStream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/**
 * Formats a node's storage and runs it, in one JVM, and prints "ready" once it serves clients.
 * Arguments: the properties file, then those of `kafka-storage format`.
 */
public class Broker {
  public static void main(String[] args) {
    endWithParent();
    try {
      if (StorageTool.execute(java.util.Arrays.copyOfRange(args, 1, args.length), System.err) != 0) {
        throw new IllegalStateException("could not format the storage");
      }
      var server = new KafkaRaftServer(KafkaConfig.fromProps(Utils.loadProps(args[0]), false), Time.SYSTEM);
      Runtime.getRuntime().addShutdownHook(new Thread(server::shutdown));
      server.startup();
      System.out.println("ready");
      server.awaitShutdown();
    } catch (Throwable error) {
      error.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  /** Standard input closes however the parent ends, even by SIGKILL. */
  private static void endWithParent() {
    var watcher = new Thread(() -> {
      try {
        System.in.transferTo(OutputStream.nullOutputStream());
      } catch (java.io.IOException closed) {
        // A broken pipe says the same.
      }
      Runtime.getRuntime().halt(0);
    });
    watcher.setDaemon(true);
    watcher.start();
  }
}
