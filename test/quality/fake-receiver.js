// A fake Slack, PagerDuty or webhook receiver on loopback. The real services cannot be run here.

import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** `answer(response, count)` replies to each request; `count` is from 1. */
export async function startFakeReceiver(answer = (response) => response.writeHead(202).end()) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url: path, headers } = request;
    answer(
      response,
      requests.push({ method, path, headers, body: await json(request), at: performance.now() }),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const bodies = (path) => requests.filter((each) => !path || each.path === path).map(({ body }) => body);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, bodies };
}
