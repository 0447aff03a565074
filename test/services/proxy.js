import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A TCP proxy to a loopback port, which fails as networks do. */
export async function startProxy(targetPort) {
  const links = new Set();
  let dropping = { requests: false, responses: false };
  let refusing = false;
  const dropped = { requests: 0, responses: 0 };

  function relay(link, from, to, direction) {
    from.on("data", (bytes) => {
      if (dropping[direction]) {
        dropped[direction] += bytes.length;
        link.damaged = true;
      } else if (!to.write(bytes)) {
        from.pause();
        to.once("drain", () => from.resume());
      }
    });
    from.on("error", () => {});
    from.on("close", () => {
      // A black hole swallows the news of a close too.
      if (dropping[direction]) link.damaged = true;
      else to.end(() => to.destroy());
      if (to.destroyed) links.delete(link);
    });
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
