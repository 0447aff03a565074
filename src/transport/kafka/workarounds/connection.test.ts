import { once } from "node:events";
import { createServer, Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { BrokerConnection } from "./connection.js";
import { exchangeOf, Writer } from "./wire.js";

const [API_VERSIONS, HEARTBEAT, LEAVE_GROUP] = [18, 12, 13];
const BEAT = { groupId: "g", groupGenerationId: 1, memberId: "m" };

/** A fake broker that tells its versions, and leaves each heartbeat to `onHeartbeat`. */
async function fakeBroker(onHeartbeat, { leaveGroupVersion = 3 } = {}) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    socket.on("data", (request) => {
      const frame = (body) =>
        new Writer().bytes(Buffer.concat([request.subarray(8, 12), body.finish()])).finish();
      if (request.readInt16BE(4) !== API_VERSIONS) {
        return onHeartbeat(socket, (code, throttleMs = 0) =>
          frame(new Writer().int32(throttleMs).int16(code)),
        );
      }
      const versions = new Writer().int16(0).int32(2);
      versions.int16(HEARTBEAT).int16(0).int16(3).int16(LEAVE_GROUP).int16(0).int16(leaveGroupVersion);
      socket.write(frame(versions.int32(0)));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = { host: "127.0.0.1", port: server.address().port };
  const connection = new BrokerConnection(address, {
    clientId: "test",
    connectTimeoutMs: 10_000,
    requestTimeoutMs: 1000,
    tls: () => undefined,
    sasl: async () => undefined,
  });
  onTestFinished(() => {
    connection.close();
    server.close();
  });
  const unreachable = (cause) => ({
    code: "unavailable",
    message: `cannot reach the Kafka broker 127.0.0.1:${address.port}: ${cause}`,
  });
  return { connection, sockets, unreachable, beat: () => connection.call("Heartbeat", BEAT) };
}

test("an error code is an answer, and the connection goes on", async () => {
  const { connection, beat } = await fakeBroker((socket, answer) => socket.write(answer(27)));
  expect((await beat()).errorCode).toBe(27);
  expect(connection.usable).toBe(true);
});

test("an idle connection arms no timer", async () => {
  const { beat } = await fakeBroker((socket, answer) => socket.write(answer(0)));
  await beat();
  const timers = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(() => timers.mockRestore());
  await sleep(50);
  expect(timers.mock.calls.filter(([, delay]) => delay <= 1)).toEqual([]);
});

test("a request that waits for a broker's throttle is still sent", async () => {
  const { beat } = await fakeBroker((socket, answer) => socket.write(answer(0, 50)));
  await beat();
  expect((await beat()).errorCode).toBe(0);
});

test("a request of Weir's own heeds a throttle too", async () => {
  const arrivals = [];
  const { connection } = await fakeBroker((socket, answer) => {
    arrivals.push(Date.now());
    socket.write(answer(0, 50));
  });
  const api = { apiKey: HEARTBEAT, apiVersion: 3, apiName: "Heartbeat" };
  const exchange = exchangeOf(api, new Writer(), (reader) => ({ clientSideThrottleTime: reader.int32() }));
  await connection.send(exchange);
  await connection.send(exchange);
  expect(arrivals[1] - arrivals[0]).toBeGreaterThanOrEqual(50);
});

test("a TLS error after the broker has answered is an outage, and not a bad certificate", async () => {
  const dialled = vi.spyOn(Socket.prototype, "setKeepAlive");
  onTestFinished(() => dialled.mockRestore());
  const error = Object.assign(new Error("bad record mac"), {
    code: "ERR_SSL_DECRYPTION_FAILED_OR_BAD_RECORD_MAC",
  });
  const { unreachable, beat } = await fakeBroker(() => dialled.mock.contexts[0].destroy(error));
  await expect(beat()).rejects.toMatchObject({ ...unreachable("bad record mac"), retryable: true });
});

test("a time-out closes the socket, so that a late answer reaches nobody", async () => {
  const { connection, sockets, unreachable, beat } = await fakeBroker(() => {});
  await expect(beat()).rejects.toMatchObject(unreachable("no answer within 1 s"));
  expect(connection.usable).toBe(false);
  await expect.poll(() => sockets[0].destroyed).toBe(true);
});

test("a connection that is cut in the middle of an answer is never opened again", async () => {
  const { sockets, unreachable, beat } = await fakeBroker((socket, answer) =>
    socket.end(answer(0).subarray(0, 6)),
  );
  const cut = unreachable("it closed the connection. Does it expect other SASL settings?");
  await expect(beat()).rejects.toMatchObject(cut);
  await expect(beat()).rejects.toMatchObject(cut);
  expect(sockets).toHaveLength(1);
});

test("an answer that is not Kafka's fails the request, and not the process", async () => {
  const { unreachable, beat } = await fakeBroker((socket) => socket.write(Buffer.alloc(4)));
  await expect(beat()).rejects.toMatchObject(unreachable("its answer is not Kafka's"));
});

test("a broker from before Kafka 2.4 is refused", async () => {
  const { beat } = await fakeBroker(() => {}, { leaveGroupVersion: 2 });
  await expect(beat()).rejects.toMatchObject({
    code: "invalid_config",
    message: expect.stringMatching(/^the broker 127\.0\.0\.1:\d+ is older than Kafka 2\.4$/),
  });
});
