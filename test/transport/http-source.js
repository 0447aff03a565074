// Reads a local API through the HTTP source, as a route would.

import { onTestFinished } from "vitest";
import { httpsTransport, httpTransport } from "../../src/transport/http/index.js";
import { startPagingApi } from "../services/paging-api.js";
import { commitAll, NEVER, openPort, textsOf } from "./stand-in-route.js";

export const users = (count, first = 0) =>
  Array.from({ length: count }, (_, index) => ({ id: first + index }));

/** One that lasts for the test. */
export async function apiWith(options) {
  const api = await startPagingApi(options);
  onTestFinished(api.stop);
  return api;
}

/** One that gives these answers in turn: a body, or `{ status, headers, body }`. */
export const apiAnswering = (...answers) =>
  apiWith({
    faults: answers.map((answer) =>
      answer.body !== undefined || typeof answer.status === "number" ? answer : { body: answer },
    ),
  });

export const transportOf = (url) => (url.startsWith("https:") ? httpsTransport : httpTransport);
export const placeOf = (url, sourceOptions) => ({ target: url.replace(/^https?:/, ""), sourceOptions });
export const sourceAt = (url, options, context) =>
  openPort(transportOf(url), "from", placeOf(url, options), context);

/** Commits all that comes. Gives the records as `texts` and their `ids`, the events, and the `error` that ended it. */
export async function drain(source) {
  const result = { texts: [], error: undefined };
  try {
    for (let batch = await source.next(NEVER); batch; batch = await source.next(NEVER)) {
      result.texts.push(...textsOf(batch.messages));
      await commitAll(batch);
    }
  } catch (error) {
    result.error = error;
  }
  return { ...result, ...source.seen, ids: result.texts.map((text) => Number(/"id":(\d+)/.exec(text)?.[1])) };
}

export const read = async (url, options, context) => drain(await sourceAt(url, options, context));
