import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "./proxy.js";

/** A proxy before a server that echoes. */
async function setUp() {
  const server = { heard: "" };
  const echo = createServer((socket) => {
    socket.on("data", (bytes) => (server.heard += bytes)).on("error", () => {});
    socket.pipe(socket);
  });
  await once(echo.listen(0, "127.0.0.1"), "listening");
  const proxy = await startProxy(echo.address().port);
  onTestFinished(async () => {
    await proxy.stop();
    echo.close();
  });

  function say(words) {
    const socket = connect(proxy.port, "127.0.0.1");
    const client = { socket, heard: "", closed: new Promise((resolve) => socket.once("close", resolve)) };
    socket.on("data", (bytes) => (client.heard += bytes)).on("error", () => {});
    socket.write(words);
    return client;
  }
  async function talk(words) {
    const client = say(words);
    await expect.poll(() => client.heard).toBe(words);
    return client;
  }
  return { proxy, server, say, talk };
}

test("cut closes the open connections and lets new ones through", async () => {
  const { proxy, talk } = await setUp();
  const client = await talk("a");
  proxy.cut();
  await client.closed;
  await talk("b");
  expect(proxy.connections()).toBe(1);
});

test("refuse turns connections away until restore", async () => {
  const { proxy, server, say, talk } = await setUp();
  proxy.refuse();
  await say("lost").closed;
  proxy.restore();
  await talk("kept");
  expect(server.heard).toBe("kept");
});

test.each([
  ["blackHole", { requests: 2, responses: 0 }, "ab"],
  ["dropResponses", { requests: 0, responses: 2 }, "abcd"],
])("%s loses bytes, and restore cuts only the connection that lost them", async (fault, dropped, heard) => {
  const { proxy, server, talk } = await setUp();
  const [client, idle] = [await talk("a"), await talk("b")];
  proxy[fault]();
  client.socket.write("cd");
  await expect.poll(() => proxy.dropped).toEqual(dropped);
  proxy.restore();
  await client.closed;
  expect([server.heard, client.heard, idle.socket.destroyed, proxy.connections()]).toEqual([
    heard,
    "a",
    false,
    1,
  ]);
});

test("delay passes the bytes on in order, and a close after them", async () => {
  const { proxy, server, say } = await setUp();
  proxy.delay(20);
  const client = say("a");
  await expect.poll(() => proxy.connections()).toBe(1);
  client.socket.end("b");
  await client.closed;
  await expect.poll(() => server.heard).toBe("ab");
});

test("nextRequest skips small requests, and comes in time to lose a large one's answer", async () => {
  const { proxy, server, talk } = await setUp();
  const struck = proxy.nextRequest(4).then(() => proxy.dropResponses());
  const client = await talk("a");
  client.socket.write("bbbb");
  await struck;
  await expect.poll(() => proxy.dropped.responses).toBe(4);
  expect([server.heard, client.heard]).toEqual(["abbbb", "a"]);
});
