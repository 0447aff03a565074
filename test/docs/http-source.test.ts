import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { httpSourceOptions } from "../../src/transport/http/source/options.js";
import { codeBlocks } from "../markdown.js";
import { apiAnswering, apiWith, read } from "../transport/http-source.js";
import { CONTRACTS, folderWith, runWeir } from "../weir.js";

const PAGE = "docs/http.md";
const TEXT = readFileSync(new URL(`../../${PAGE}`, import.meta.url), "utf8");

/** The cells of the table that opens with these headings, without their backticks. */
function rowsOf(headings) {
  const [table] = TEXT.slice(TEXT.indexOf(headings)).split("\n\n");
  const cellsOf = (row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.replaceAll("`", "").trim());
  return table.split("\n").slice(2).map(cellsOf);
}

const order = (day, amount = 5) => ({
  order_id: `3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a1${day}`,
  email: "buyer@example.com",
  amount,
  currency: "EUR",
  created_at: `2026-01-0${day}T10:00:00Z`,
});

test("the example reads every order, and then only the newer ones", async () => {
  const [config, commands] = codeBlocks(PAGE)
    .slice(-2)
    .map(({ code }) => code);
  const records = [order(4), order(2), order(3, -5), order(1)];
  const api = await apiWith({
    records,
    maxPageSize: 2,
    sinceField: "created_at",
    token: "t0ken-of-the-shop",
  });
  const cwd = folderWith({ "weir.yaml": config.replace("./contracts", CONTRACTS) });
  const env = { SHOP_URL: `${api.url}/cursor`, SHOP_TOKEN: api.token };
  const run = (line) => runWeir(line.replace(/ *#.*/, "").split(" ").slice(1), { cwd, env });
  const [doctor, first, second] = commands.split("\n");

  expect(await run(doctor)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 records in its first page"),
  });
  const { stderr } = await run(first);
  expect(cwd.lines("orders.jsonl").map((line) => JSON.parse(line))).toEqual([order(4), order(2), order(1)]);
  expect(JSON.parse(cwd.read("orders.dlq.jsonl")).source).toMatchObject({
    address: env.SHOP_URL,
    offset: "2",
  });
  expect(stderr + cwd.read("orders.dlq.jsonl")).not.toContain(api.token);

  records.push(order(5));
  expect((await run(second)).status).toBe(0);
  expect(api.requests.at(-1).query).toEqual({ status: "paid", since: order(4).created_at, limit: "100" });
  expect(cwd.lines("orders.jsonl").map((line) => JSON.parse(line))).toEqual(
    [4, 2, 1, 5].map((day) => order(day)),
  );

  const draft = await run("weir infer --route orders");
  expect([draft.stdout, api.requests.at(-1).query.since]).toEqual([
    expect.stringContaining("order_id"),
    "2026-01-01",
  ]);
});

test.each(rowsOf("| the answer | `records` |"))("the record of %s is at %j", async (answer, records) => {
  const api = await apiAnswering(answer);
  expect((await read(api.url, records === "" ? {} : { records })).texts).toEqual(['{"id":1}']);
});

/** One of two pages, each with one record, in the form that each API has. */
const PAGES = {
  GitHub: (id) => ({ body: [{ id }], headers: id ? {} : { link: '<?page=2>; rel="next"' } }),
  Stripe: (id) => ({ data: [{ id }], has_more: !id }),
  Slack: (id) => ({ ok: true, members: [{ id }], response_metadata: { next_cursor: id ? "" : "dXNlcg==" } }),
  "Django REST framework": (id) => ({ count: 2, next: id ? null : "?page=2", results: [{ id }] }),
  OData: (id) => ({ value: [{ id }], "@odata.nextLink": id ? undefined : "?$skip=1" }),
  Elasticsearch: (id) => ({ hits: { total: { value: 2, relation: "eq" }, hits: [{ _source: { id } }] } }),
};

test.each(rowsOf("| an API that pages as |"))(
  "pages like those of %s are read",
  async (name, records, paging) => {
    const api = await apiAnswering(PAGES[name](0), PAGES[name](1));
    const result = await read(api.url, { ...(records && { records }), paging: parse(paging) });
    expect(result).toMatchObject({ ids: [0, 1], error: undefined, warnings: [] });
  },
);

test.each(rowsOf("| `auth` | sends |"))("%s is a way to sign in", (auth) => {
  expect(
    httpSourceOptions.safeParse({ auth: parse(auth.replace("URL", "https://id.test")) }).error,
  ).toBeUndefined();
});

test("the defaults that the page gives are the real ones", () => {
  const { attempts, max_page_bytes, max_retry_after } = httpSourceOptions.parse({});
  expect(TEXT).toContain(`\`attempts\` (${attempts})`);
  expect(TEXT).toContain(`\`max_page_bytes\` (${max_page_bytes / 2 ** 20} MiB)`);
  expect(TEXT).toContain(`\`max_retry_after\` (${max_retry_after / 60_000} minutes)`);
});
