// The routes that faults strike.
//
// An end makes a `source` or a `sink` for one trial. Each has the `address` and `connection` for weir.yaml, the
// broker's `system` if there is one, and `remove`.
// - A source has `send(numbers)`, which gives those that it confirmed; `backlog()`; and `mark()`, which gives a
//   check that Weir has acknowledged a message sent after that moment, in every partition. A broker's has
//   `readers()`, and `unseen`: how many messages a replica may hold that `backlog` leaves out.
// - A sink has `read()`, which yields lists of texts in its order. A broker's has `refuse()` and `accept()`.

import { file } from "./ends/file.js";
import { application } from "./ends/http.js";
import { kafkaTopic } from "./ends/kafka.js";
import { sender } from "./ends/listen.js";
import { rabbitmqQueue } from "./ends/rabbitmq.js";

const [quorumQueue, classicQueue] = [rabbitmqQueue("quorum"), rabbitmqQueue("classic")];

/** Dead letters go to the same kind of sink as valid messages. */
export const ROUTES = [
  { name: "kafka", from: kafkaTopic, to: kafkaTopic },
  { name: "exactly-once", from: kafkaTopic, to: kafkaTopic, exactlyOnce: true },
  { name: "rabbitmq", from: quorumQueue, to: quorumQueue },
  { name: "kafka-rabbitmq", from: kafkaTopic, to: classicQueue },
  { name: "rabbitmq-kafka", from: classicQueue, to: kafkaTopic },
  { name: "kafka-http", from: kafkaTopic, to: application },
  { name: "kafka-file", from: kafkaTopic, to: file },
  { name: "listen-kafka", from: sender, to: kafkaTopic },
];
