import { EventEmitter, on, once } from "node:events";
import { connect, createServer } from "node:net";

/** A TCP proxy to a loopback port, which fails as networks do. */
export async function startProxy(targetPort) {
  const links = new Set();
  let dropping = { requests: false, responses: false };
  let refusing = false;
  let delayMs = 0;
  const passed = new EventEmitter();
  const dropped = { requests: 0, responses: 0 };

  function relay(link, from, to, direction) {
    // Timers of one length fire in their order, so a connection keeps the delay that it began with.
    const delay = delayMs;
    const later = (act) => (delay === 0 ? act : (bytes) => setTimeout(act, delay, bytes));
    const pass = (bytes) => {
      if (dropping[direction]) {
        dropped[direction] += bytes.length;
        link.damaged = true;
      } else if (!to.destroyed) {
        if (!to.write(bytes)) from.pause();
        passed.emit(direction, bytes.length);
      }
    };
    const close = () => {
      // A black hole swallows the news of a close too.
      if (dropping[direction]) link.damaged = true;
      else to.end(() => to.destroy());
      if (to.destroyed) links.delete(link);
    };
    from.on("data", later(pass));
    from.on("error", () => {});
    from.on("close", later(close));
    to.on("drain", () => from.resume());
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (refusing) return client.resetAndDestroy();
    const target = connect({ host: "127.0.0.1", port: targetPort, noDelay: true });
    const link = { client, target, damaged: false };
    links.add(link);
    relay(link, client, target, "requests");
    relay(link, target, client, "responses");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  function cutLinks(chosen) {
    for (const link of chosen) {
      links.delete(link);
      link.client.destroy();
      link.target.destroy();
    }
  }

  const { port } = server.address();
  return {
    port,
    address: `127.0.0.1:${port}`,
    /** Bytes swallowed so far in each direction, so that a test can wait for a fault to bite. */
    dropped,
    connections: () => links.size,
    /** Holds up the bytes of new connections by this long in each direction. `restore` leaves it. */
    delay(milliseconds) {
      delayMs = milliseconds;
    },
    /** Resolves when this many bytes have gone to the server at once, and before it can have answered. */
    async nextRequest(leastBytes, signal) {
      for await (const [bytes] of on(passed, "requests", { signal })) if (bytes >= leastBytes) return;
    },
    /** Closes the open connections. New ones get through. */
    cut: () => cutLinks(links),
    /** Closes the open connections and resets new ones, until `restore`. */
    refuse() {
      refusing = true;
      cutLinks(links);
    },
    /** Connections stay open, but nothing passes either way, until `restore`. */
    blackHole() {
      dropping = { requests: true, responses: true };
    },
    /** Requests reach the server and its answers are lost, until `restore`. */
    dropResponses() {
      dropping = { requests: false, responses: true };
    },
    /** Ends every fault. A connection that lost bytes is cut, as TCP never delivers a stream with a gap. */
    restore() {
      refusing = false;
      dropping = { requests: false, responses: false };
      cutLinks([...links].filter((link) => link.damaged));
    },
    async stop() {
      cutLinks(links);
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
