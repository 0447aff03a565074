import { once } from "node:events";
import { createServer } from "node:http";

/** An application that keeps every message that is posted to it whole. */
export const application = {
  perSecond: 600,

  async sink() {
    const texts = [];
    const server = createServer((request, response) => {
      const chunks = [];
      request.on("data", (chunk) => chunks.push(chunk));
      request.on("end", () => {
        texts.push(Buffer.concat(chunks).toString());
        response.writeHead(204).end();
      });
    });
    await once(server.listen(0, "127.0.0.1").unref(), "listening");
    return {
      address: { address: `http://127.0.0.1:${server.address().port}/messages` },
      async *read() {
        yield texts;
      },
      remove: async () => void server.close(),
    };
  },
};
