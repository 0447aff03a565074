import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * The application beside Weir, for one test. `answer(request, response)` gives a status, or nothing if it
 * deals with the response itself. Each request is kept as `{ url, headers, rawHeaders, body, text, at }`.
 */
export async function startApplication(answer = () => 204, { port = 0, tls = undefined } = {}) {
  const requests = [];
  async function serve(incoming, response) {
    const { url, headers, rawHeaders } = incoming;
    const body = await buffer(incoming);
    const request = { url, headers, rawHeaders, body, text: body.toString(), at: performance.now() };
    requests.push(request);
    const status = await answer(request, response);
    if (typeof status === "number") response.writeHead(status).end();
  }
  const server = tls ? createSecureServer(tls, serve) : createServer(serve);
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const target = `//127.0.0.1:${server.address().port}/orders`;
  const texts = () => requests.map(({ text }) => text);
  return { server, requests, texts, target, url: `${tls ? "https" : "http"}:${target}` };
}
