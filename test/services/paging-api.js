import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { text } from "node:stream/consumers";

/**
 * A JSON API on loopback that serves one list of records in every style of paging.
 *
 *   path      takes                      answers
 *   /all                                 [RECORD, …]
 *   /lines                               JSON Lines
 *   /page     page (from 1), per_page    { data, total, total_pages, has_more }
 *   /offset   offset, limit              { data, total, has_more }
 *   /cursor   cursor, limit              { data, next_cursor, has_more }
 *   /link     per_page                   [RECORD, …], with a Link header
 *   /next     per_page                   { data, links: { next } }, a relative URL
 *
 * A POST may give the parameters as a JSON body. Each path also takes `since`, which keeps the records whose
 * `sinceField` is later. A test may set any option on the result, at any time.
 *
 * @param {object} [options]
 * @param {object} [options.records] Values, or JSON as text. For many: `{ length, at(index) }`, without `since`.
 * @param {number} [options.pageSize] What a page holds unless the request says.
 * @param {number} [options.maxPageSize] What it holds at most, whatever the request says.
 * @param {string} [options.token] Anything but `Authorization: Bearer TOKEN` gets a 401.
 * @param {object} [options.certificates] From `makeCertificates`: serves HTTPS.
 */
export async function startPagingApi({ certificates, ...options } = {}) {
  const api = {
    records: [],
    pageSize: 100,
    maxPageSize: 1000,
    firstPage: 1,
    sinceField: "updated_at",
    token: undefined,
    /** `{ method, path, query, headers, body, at }`, in order. */
    requests: [],
    /**
     * Each request takes the first of these in place of its answer: undefined for the usual one, a status,
     * `{ status, headers, body }`, "reset", "cut" (half of the body) or "hang".
     */
    faults: [],
    /** A function of the request, which may give one of the same, or a promise of it. */
    answer: undefined,
    ...options,
  };

  async function serve(incoming, response) {
    const { pathname: path, searchParams } = new URL(incoming.url, api.url);
    const { method, headers } = incoming;
    const body = await text(incoming).catch(() => "");
    const request = { method, path, query: Object.fromEntries(searchParams), headers, body, at: Date.now() };
    api.requests.push(Object.assign(request, { url: incoming.url }));
    const fault = api.faults.shift() ?? (await api.answer?.(request));
    if (fault === "hang") return;
    if (fault === "reset") return incoming.socket.resetAndDestroy();
    const given = typeof fault === "number" ? { status: fault } : fault;
    const answer = typeof given === "object" ? given : usualAnswer(api, request);
    const bytes = Buffer.isBuffer(answer.body) ? answer.body : Buffer.from(jsonOf(answer.body ?? ""));
    const usual = { "content-type": "application/json", "content-length": bytes.length };
    response.writeHead(answer.status ?? 200, { ...usual, ...answer.headers });
    if (fault === "cut") response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
    else response.end(bytes);
  }

  const { cert, key } = certificates?.server ?? {};
  const server = certificates
    ? createTlsServer({ cert: readFileSync(cert), key: readFileSync(key) }, serve)
    : createServer(serve);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(api, {
    url: `${certificates ? "https" : "http"}://127.0.0.1:${server.address().port}`,
    stop: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  });
}

const jsonOf = (value) => (typeof value === "string" ? value : JSON.stringify(value));
const rankOf = (value) => (Number.isNaN(Number(value)) ? Date.parse(value) : Number(value));

function usualAnswer(api, { path, query, headers, body }) {
  if (api.token !== undefined && headers.authorization !== `Bearer ${api.token}`) return { status: 401 };
  const given = { ...query, ...(body && JSON.parse(body)) };
  const isLater = (record) => !(rankOf(JSON.parse(jsonOf(record))[api.sinceField]) <= rankOf(given.since));
  const records = given.since === undefined ? api.records : api.records.filter(isLater);
  const total = records.length;
  const isPaged = path !== "/all" && path !== "/lines";
  const size = isPaged ? Math.min(given.per_page ?? given.limit ?? api.pageSize, api.maxPageSize) : total;
  const page = Math.max(Number(given.page ?? api.firstPage), api.firstPage);
  const from = Number(given.cursor ? atob(given.cursor) : (given.offset ?? (page - api.firstPage) * size));
  const length = Math.max(0, Math.min(size, total - from));
  const texts = Array.from({ length }, (_, index) => jsonOf(records.at(from + index)));
  const has_more = from + size < total;
  const next = `?${new URLSearchParams({ ...query, page: page + 1 })}`;
  const wrapped = (rest) => ({ body: `{"data":[${texts}],${JSON.stringify(rest).slice(1)}` });
  switch (path) {
    case "/all":
      return { body: `[${texts}]` };
    case "/lines":
      return {
        headers: { "content-type": "application/x-ndjson" },
        body: texts.map((line) => `${line}\n`).join(""),
      };
    case "/page":
      return wrapped({ total, total_pages: Math.ceil(total / size), has_more });
    case "/offset":
      return wrapped({ total, has_more });
    case "/cursor":
      return wrapped({ next_cursor: has_more ? btoa(from + size) : null, has_more });
    case "/link":
      return {
        headers: has_more ? { link: `<${api.url}/link${next}>; rel="next"` } : {},
        body: `[${texts}]`,
      };
    case "/next":
      return wrapped({ links: { next: has_more ? next : null } });
    default:
      return { status: 404 };
  }
}
