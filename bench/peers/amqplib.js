import { connect } from "amqplib";
import { createJudge, deadLetter, sayRunning, settings } from "./judge.js";

const { brokers, from, to, dlq, prefetch, patienceMs } = settings;
const judge = await createJudge();
const open = () => connect(`${brokers}?heartbeat=${patienceMs / 1000}`, { noDelay: true });
const input = await (await open()).createChannel();
const output = await (await open()).createConfirmChannel();
output.on("return", () => process.exit(1));

/** In order of delivery. One acknowledgement covers all that are confirmed at its head. */
const held = [];
let isAckDue = false;

function acknowledge() {
  isAckDue = false;
  const waiting = held.findIndex(({ isConfirmed }) => !isConfirmed);
  const last = held.splice(0, waiting === -1 ? held.length : waiting).at(-1);
  if (last) input.ack(last.message, true);
}

await input.prefetch(prefetch);
await input.consume(from, (message) => {
  const { content, properties } = message;
  const { value, errors } = judge(content);
  const entry = { message, isConfirmed: false };
  held.push(entry);
  const body = errors ? deadLetter(content, errors, { queue: from }, properties.messageId) : value;
  output.sendToQueue(
    errors ? dlq : to,
    body,
    { ...properties, persistent: true, mandatory: true },
    (error) => {
      if (error) throw error;
      entry.isConfirmed = true;
      if (!isAckDue) setImmediate(acknowledge);
      isAckDue = true;
    },
  );
});
sayRunning();
