import { expect, test } from "vitest";
import { apiAnswering, apiWith, read, users } from "./http-source.js";

const data = (paging) => ({ records: "data", paging });
const idsOf = (count) => users(count).map(({ id }) => id);
const page = (id, rest) => ({ data: id === undefined ? [] : [{ id }], ...rest });

test.each([
  ["/page", data({ by: "page", size: 50 })],
  ["/offset", data({ by: "offset", size: 50 })],
  ["/cursor", data({ by: "cursor", size: 50 })],
  ["/link", { paging: { by: "link", size: 50 } }],
  ["/next", data({ by: "link", next: "links.next", size: 50 })],
  ["/link", { paging: { by: "page", size: 50 } }],
  ["/link", { paging: { by: "offset", size: 50 } }],
  ["/offset", { ...data({ by: "offset", size: 50 }), body: {} }],
])("%s with %j gives every record once, although the server caps the size", async (path, options) => {
  const api = await apiWith({ maxPageSize: 3 });
  for (const count of [0, 1, 6, 7]) {
    api.records = users(count);
    expect(await read(api.url + path, options)).toMatchObject({
      ids: idsOf(count),
      error: undefined,
      warnings: [],
    });
  }
});

test.each([
  [
    "an empty page with a cursor",
    { by: "cursor" },
    [page(0, { next_cursor: "a" }), page(undefined, { next_cursor: "b" }), page(1)],
    ["", "cursor=a", "cursor=b"],
  ],
  [
    "cursor 0",
    { by: "cursor" },
    [page(0, { next_cursor: 0 }), page(1, { next_cursor: "" })],
    ["", "cursor=0"],
  ],
  [
    "cursors past 2^53",
    { by: "cursor" },
    [
      '{"data":[{"id":0}],"next_cursor":9007199254740993}',
      '{"data":[{"id":1}],"next_cursor":9007199254740992}',
      page(),
    ],
    ["", "cursor=9007199254740993", "cursor=9007199254740992"],
  ],
  [
    "a cursor that needs encoding",
    { by: "cursor" },
    [page(0, { next_cursor: "a+b/=&" }), page(1, { next_cursor: null })],
    ["", "cursor=a%2Bb%2F%3D%26"],
  ],
  [
    "end_value",
    { by: "cursor", end_value: 0 },
    [page(0, { next_cursor: 5 }), page(1, { next_cursor: "0" })],
    ["", "cursor=5"],
  ],
  [
    "the last record's id",
    { by: "cursor", next: "data[-1].id", param: "after" },
    [page(0, { has_more: true }), page(1, { has_more: false })],
    ["", "after=0"],
  ],
  [
    "a cursor in a header",
    { by: "cursor", next: "header:X-After" },
    [{ body: page(0), headers: { "x-after": "a" } }, page(1)],
    ["", "cursor=a"],
  ],
  [
    "a feed that has nothing newer",
    { by: "cursor" },
    [page(0, { next_cursor: "a" }), page(1, { next_cursor: "b" }), page(undefined, { next_cursor: "b" })],
    ["", "cursor=a", "cursor=b"],
  ],
  [
    "has_more over an empty page",
    { by: "page", first: 0, has_more: "m.more" },
    [page(0, { m: { more: 1 } }), page(undefined, { m: { more: "true" } }), page(1, { m: { more: false } })],
    ["page=0", "page=1", "page=2"],
  ],
  [
    "total_pages over an empty page",
    { by: "page", first: 1, total_pages: "n" },
    [page(0, { n: 3 }), page(undefined, { n: 3 }), page(1, { n: 3 })],
    ["page=1", "page=2", "page=3"],
  ],
  [
    "total, from offset 1",
    { by: "offset", first: 1, total: "n" },
    [page(0, { n: 2 }), page(1, { n: "2" })],
    ["offset=1", "offset=2"],
  ],
  [
    "a total that is too low",
    { by: "offset", total: "n" },
    [page(0, { n: 0 }), page(1, { n: 0 }), page(undefined, { n: 0 })],
    ["offset=0", "offset=1", "offset=2"],
  ],
  [
    "end_status",
    { by: "page", end_status: 404 },
    [page(0), { status: 400 }, page(1), { status: 404 }],
    ["page=1", "page=0", "page=2", "page=3"],
  ],
  [
    "a 404 after a page whose next is null, as from Django",
    { by: "page" },
    [page(0, { next: "?page=2" }), { status: 404 }, page(1, { next: null }), { status: 404 }],
    ["page=1", "page=0", "page=2", "page=3"],
  ],
  [
    "a total that counts only its page",
    { by: "offset", total: "count" },
    [page(0, { count: 1, next: "?a" }), page(1, { count: 1 }), page()],
    ["offset=0", "offset=1", "offset=2"],
  ],
  [
    "the last record's id, up to an empty page",
    { by: "cursor", next: "data[-1].id" },
    [page(0), page(1), page()],
    ["", "cursor=0", "cursor=1"],
  ],
  [
    "a key with a dot in it",
    { by: "link", next: "@odata.nextLink" },
    [page(0, { "@odata.nextLink": "?$skip=1" }), page(1)],
    ["", "$skip=1"],
  ],
  [
    "max_pages that is just enough",
    { by: "offset", max_pages: 2 },
    [page(0), page(1), page()],
    ["offset=0", "offset=1", "offset=2"],
  ],
  [
    "a link after an empty page",
    { by: "link", next: "n.href" },
    [page(0, { n: { href: "?a=1,2" } }), page(undefined, { n: { href: "/?a=3" } }), page(1, { n: null })],
    ["", "a=1,2", "a=3"],
  ],
])("paging goes to the end: %s", async (_name, paging, answers, queries) => {
  const api = await apiAnswering(...answers);
  expect(await read(api.url, data(paging))).toMatchObject({ ids: [0, 1], error: undefined, warnings: [] });
  expect(api.requests.map(({ url }) => url.slice(2))).toEqual(queries);
});

test.each([
  [
    "an ignored parameter",
    { by: "offset", param: "skip" },
    [page(0), page(0)],
    [0],
    'same records as page 1. The server ignores the parameter "skip"',
  ],
  [
    "a last page that repeats",
    { by: "page", first: 1 },
    [page(0), page(1), page(1)],
    [0, 1],
    "same records as page 2",
  ],
  [
    "fresh cursors for one page",
    { by: "cursor" },
    [page(0, { next_cursor: "a" }), page(0, { next_cursor: "b" })],
    [0],
    "same records as page 1",
  ],
  [
    "a cycle of cursors",
    { by: "cursor" },
    ["a", "b", "a"].map((next_cursor, id) => page(id, { next_cursor })),
    [0, 1],
    "the next cursor is the one that page 1 gave",
  ],
  [
    "a link to itself",
    { by: "link", next: "n" },
    [page(0, { n: "?a" }), page(1, { n: "?a" })],
    [0],
    "the next link is the one that page 1 gave",
  ],
  [
    "more, and no cursor",
    { by: "cursor" },
    [page(0, { has_more: true, next_cursor: null })],
    [],
    "says that more follows, but has no next cursor",
  ],
  [
    "more, and no offset",
    { by: "offset" },
    [page(undefined, { hasMore: true })],
    [],
    "the next offset is unknown",
  ],
  [
    "a window that ends before the total",
    { by: "offset", total: "n" },
    [page(0, { n: 5 }), page(undefined, { n: 5 })],
    [0],
    "empty after 1 of 5 records",
  ],
  [
    "a cursor elsewhere",
    { by: "cursor" },
    [page(0, { meta: { nextPageToken: "a" } })],
    [],
    "It seems to name a next page in meta.nextPageToken. Set paging.next to meta.nextPageToken",
  ],
  [
    "a misspelt cursor",
    { by: "cursor", next: "contnuation" },
    [page(0, { continuation: "a" })],
    [],
    "a next page in continuation",
  ],
  ["a link in the body", { by: "link" }, [page(0, { next: "?a" })], [], "a next page in next"],
  [
    "a cursor that is an object",
    { by: "cursor" },
    [page(0, { next_cursor: { at: 1 } })],
    [],
    "must be one value, and is an object with the keys at",
  ],
  [
    "no paging",
    undefined,
    [{ body: page(0), headers: { link: "<?a>; rel=next" } }],
    [],
    "names a next page in its Link header, and there is no `paging`",
  ],
  ["pages from 0", { by: "page" }, [page(1), page(0)], [], "also has a page 0, with other records"],
  [
    "pages from 0 that share a pinned record",
    { by: "page" },
    [{ data: [{ id: 9 }, { id: 1 }] }, { data: [{ id: 9 }, { id: 0 }] }],
    [],
    "also has a page 0",
  ],
  [
    "pages from 0, and a passing 500",
    { by: "page" },
    [page(1), { status: 500 }, page(0)],
    [],
    "also has a page 0",
  ],
  [
    "a total that has stopped counting",
    { by: "offset", total: "total.value" },
    [page(0, { total: { value: 1, relation: "gte" } }), { status: 400 }],
    [0],
    "the page before said that more follows. The server may limit how far it pages",
  ],
  ...[{ n: 5 }, { has_more: true }].map((rest) => [
    `end_status after ${JSON.stringify(rest)}`,
    { by: "offset", total: "n", end_status: 422 },
    [page(0, rest), { status: 422 }],
    [0],
    "the page before said that more follows",
  ]),
  [
    "a last record without its id",
    { by: "cursor", next: "data[-1].id" },
    [page(0), { data: [{ id: 1 }, {}] }],
    [0],
    "no cursor at data[-1].id to go on from",
  ],
  ...[
    [{ total: 2 }, "counts more than it holds in total,"],
    [{ meta: { totalPages: 2 } }, "counts more than it holds in meta.totalPages,"],
    [{ pageInfo: { hasNextPage: true } }, "names a next page in pageInfo.hasNextPage,"],
  ].map(([rest, message]) => [
    `no paging, and ${JSON.stringify(rest)}`,
    undefined,
    [page(0, rest)],
    [],
    message,
  ]),
  ["a 404 on the way", { by: "offset" }, [page(0), { status: 404 }], [0], "set paging.end_status: 404"],
  ["end_status on the first page", { by: "offset", end_status: 404 }, [{ status: 404 }], [], "HTTP 404"],
  ["a page without its list", { by: "offset" }, [page(0), { message: "slow down" }], [0], "there is no data"],
  [
    "max_pages",
    { by: "offset", max_pages: 1 },
    [page(0), page(1)],
    [0],
    "more pages than paging.max_pages, 1",
  ],
  [
    "a link that is no URL of the web",
    { by: "link", next: "n" },
    [page(0, { n: "mailto:a" })],
    [],
    "the next link is not an http or https URL",
  ],
])("paging fails in plain sight: %s", async (_name, paging, answers, delivered, message) => {
  const api = await apiAnswering(...answers);
  const { ids, error } = await read(api.url, data(paging));
  expect([ids, error?.retryable, error?.message]).toEqual([
    delivered,
    false,
    expect.stringContaining(message),
  ]);
});

test.each([
  [
    { by: "cursor" },
    [page(0, { kind: "list" })],
    "has no next_cursor. It is an object with the keys data, kind. The first page is taken",
  ],
  [{ by: "offset", total: "count" }, [page(0), page(1), page()], "paging.total: the answer has no count"],
  [{ by: "page" }, [page(0), { status: 500 }, { status: 500 }, page()], "answers HTTP 500 for page 0"],
])("a place that %j does not find is warned of once", async (paging, answers, warning) => {
  const api = await apiAnswering(...answers);
  expect(await read(api.url, data(paging))).toMatchObject({
    error: undefined,
    warnings: [expect.stringContaining(warning)],
  });
});

test("an answer that counts only what it holds needs no paging", async () => {
  const api = await apiAnswering(page(0, { total: 1, total_pages: 1, likes: { count: 7 } }));
  expect(await read(api.url, data())).toMatchObject({ ids: [0], error: undefined, warnings: [] });
});

test("a wrapper that names a next page is not taken for the only record", async () => {
  const api = await apiAnswering(page(0, { next: "?page=2" }));
  expect((await read(api.url)).error.message).toContain("names a next page in next");
});

test("`by: none` reads one page of many", async () => {
  const api = await apiWith({ records: users(5), pageSize: 2 });
  expect(await read(`${api.url}/link`, { paging: { by: "none" } })).toMatchObject({
    ids: [0, 1],
    error: undefined,
  });
});

test("empty pages without end are a loop", async () => {
  const api = await apiWith({
    answer: () => ({ body: page(undefined, { next_cursor: api.requests.length }) }),
  });
  expect((await read(api.url, data({ by: "cursor" }))).error.message).toContain(
    "1000 pages in a row were empty",
  );
});

test("a relative link starts at the URL that answered", async () => {
  const moved = { status: 301, headers: { location: "/v2/users/" } };
  const api = await apiAnswering(
    moved,
    { body: [{ id: 0 }], headers: { link: ["</>; rel=first", "<more?p=2>; rel=next"] } },
    [],
  );
  await read(`${api.url}/users`, { paging: { by: "link" } });
  expect(api.requests.map(({ url }) => url)).toEqual(["/users", "/v2/users/", "/v2/users/more?p=2"]);
});
