import { join, resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../test/weir.js";
import { loadConfig } from "../config.js";
import { slotAt } from "./slots.js";

const CONNECTIONS = {
  kafka: { brokers: ["127.0.0.1:9092"] },
  rabbitmq: { url: "amqp://127.0.0.1" },
  sqlite: { path: "data.db" },
};
const BASE = {
  name: "p",
  params: { x: {} },
  from: "file:in.jsonl",
  to: "file:out.jsonl",
  on_violation: "halt",
};

/** Gives what `use` gives, or the error's text. */
async function withConfig(files, use = (config) => config, env = {}) {
  const { path } = folderWith(files);
  try {
    return use(await loadConfig(join(path, "weir.yaml"), env));
  } catch (error) {
    return error.message.replaceAll(`${path}/`, "");
  }
}

const first = (params) => (config) => config.pipelines[0].configure(config, { params }).routes[0];
const routeOf = (changes, params, env) =>
  withConfig({ "weir.yaml": { ...CONNECTIONS, pipelines: [{ ...BASE, ...changes }] } }, first(params), env);
const endpointOf = async (from, x, env) => {
  const route = await routeOf({ from }, { x }, env);
  return route.from?.endpoint ?? route;
};

describe("a parameter stays text", () => {
  test.each([
    ["file:in/${x}.csv", "2026/01/05", "in/2026/01/05.csv"],
    ["file:in/${x}.csv", "10:00 a.m", "in/10:00 a.m.csv"],
    ["s3://bucket/${x}/*.csv", "day=5", "//bucket/day=5/*.csv"],
    ["http://127.0.0.1/users/${x}", "a/b?c#d@e", "//127.0.0.1/users/a%2Fb%3Fc%23d%40e"],
    ["http://127.0.0.1/users/${x}", "%2e%2e", "//127.0.0.1/users/%252e%252e"],
    ["${API}/users?q=${x}", "a&admin=1", "//127.0.0.1/users?q=a%26admin%3D1"],
    ["kafka:orders.${x}", "eu-1", "orders.eu-1"],
  ])("%s with %j", async (from, x, target) => {
    expect((await endpointOf(from, x, { API: "http://127.0.0.1" })).target).toBe(target);
  });

  test.each([
    "..",
    "../x",
    "a/../../b",
    "/etc/x",
    " /etc/x",
    "a/",
    "",
    ".",
    "-",
    "C:x",
    "*",
    "a?",
    "[a]",
    "{a,b}",
    "!(a)",
    "a\\b",
  ])("a path refuses %j", async (x) => {
    expect(await endpointOf("file:${x}", x)).toMatch(/^the parameter x of p is used in from, so it must /);
  });

  test.each([
    ["http://127.0.0.1/users/${x}/orders", ".."],
    ["http://127.0.0.1/users/${x}", ""],
    ["kafka:${x}", "/.*/"],
  ])("%s refuses %j", async (from, x) => {
    expect(await endpointOf(from, x)).toContain("is used in from, so it must");
  });

  test("no values take a path out of its folder, or a URL out of its host and path", () => {
    const text = fc.string({
      unit: fc.constantFrom(".", "/", "\\", " ", "a", "%2e", "@", "#", "?", ":"),
      maxLength: 5,
    });
    const fill = (start, values, between) =>
      values.reduce((before, value) => {
        const filled = before && slotAt(["from"], before)(value);
        return typeof filled === "string" ? before + filled + between : undefined;
      }, start);
    let taken = 0;
    const property = fc.property(fc.tuple(text, text), fc.constantFrom("", "/", "."), (values, between) => {
      const [path, url] = ["file:", "http://host/in/"].map((start) => fill(start, values, between));
      if (path) expect(resolve("/in", path.slice("file:".length).trim())).toMatch(/^\/in\/./);
      if (url) expect(new URL(url).href).toMatch(/^http:\/\/host\/in\/[^?#]+$/);
      if (path && url) taken++;
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
    expect(taken).toBeGreaterThan(50);
  });

  test("a value is not expanded, wins over a variable of its name, and reaches the context", async () => {
    const transforms = [{ add: { a: "${x}", b: { value: { deep: ["${x}", "${SECRET}", "$${x}"] } } } }];
    const route = await routeOf({ transforms }, { x: "${SECRET}" }, { SECRET: "${x}!", x: "no" });
    expect(route.policy.transforms.steps).toEqual([
      { add: { a: "${SECRET}", b: { value: { deep: ["${SECRET}", "${x}!", "${x}"] } } } },
    ]);
    expect(route.wiring.context.params).toEqual({ x: "${SECRET}" });
  });

  test("it fills a request's query, headers and body", async () => {
    const request = {
      query: { q: "${x}" },
      headers: { "x-tenant": "${x}" },
      body: { variables: { id: "${x}" } },
    };
    const { options } = await endpointOf({ address: "http://127.0.0.1/", ...request }, '"&');
    expect(JSON.stringify(options)).toContain('"body":{"variables":{"id":"\\"&"}}');
    expect(options.query).toEqual({ q: '"&' });
  });

  test.each([
    [{ from: { address: "sqlite:t", query: "SELECT ${x}" } }, "filled into query. Write :x, which binds it."],
    [{ transforms: [{ filter: { sql: "n > ${x}" } }] }, "filled into sql. Write :x"],
    [{ transforms: [{ add: { n: { cel: "${x}" } } }] }, "filled into cel. Write params.x."],
    [{ transforms: [{ default: { n: { sql: "${x}" } } }] }, "filled into sql"],
    [{ transforms: [{ function: "./${x}.js" }] }, "filled into function"],
    [{ transforms: [{ drop: ["${x}"] }] }, "cannot be filled into drop"],
    [{ to: "sqlite:users_${x}" }, "cannot choose a table"],
    [{ to: { address: "sqlite:t", key: "${x}" } }, "cannot be filled into key"],
    [{ to: { address: "sqlite:t", connection: "${x}" } }, "cannot be filled into connection"],
    [{ to: "s3://${x}/a.csv" }, "cannot choose a bucket"],
    [{ from: "${x}" }, "cannot choose a system"],
    [{ from: "http://127.0.0.1${x}" }, "cannot choose a host"],
    [{ from: "https://${x}.example.com/" }, "cannot choose a host"],
    [{ from: { address: "http://127.0.0.1/", headers: { Host: "${x}" } } }, "cannot be filled into Host"],
    [
      { from: { address: "http://127.0.0.1/", auth: { token_url: "${x}" } } },
      "cannot be filled into token_url",
    ],
    [
      { from: { address: "http://127.0.0.1/", body: { query: "{ user(id: ${x}) }" } } },
      "could change what this text means",
    ],
    [{ contract: "${x}" }, "cannot be filled into contract"],
  ])("%j is refused at load", async (changes, said) => {
    const problem = await withConfig({
      "weir.yaml": { ...CONNECTIONS, pipelines: [{ ...BASE, ...changes }] },
    });
    expect(problem).toMatch(/^weir.yaml:\d+:\d+ {2}the parameter x /);
    expect(problem).toContain(said);
  });

  test("a connection takes none", async () => {
    const files = { "weir.yaml": `sqlite:\n  path: \${x}.db\npipelines: [${JSON.stringify(BASE)}]` };
    expect(await withConfig(files, undefined, { x: "set" })).toBe(
      "weir.yaml:2:9  x is a pipeline's parameter, which a connection cannot use.",
    );
  });
});

describe("declared parameters", () => {
  test.each([
    [{ x: { description: "The day" } }, {}, "p needs the parameter x: The day"],
    [{ x: null }, { x: "1", y: "2" }, 'p has no parameter "y".'],
    [{ x: { pattern: "a|b" } }, { x: "ab" }, "the parameter x of p must match a|b."],
    [{ x: {} }, { x: "a\nb" }, "the parameter x of p cannot hold a control character."],
    [{ x: {} }, { x: "a".repeat(1025) }, "must have at most 1024 characters"],
    [{ x: { pattern: "(" } }, {}, "the pattern of x is not valid"],
    [{ x: { pattern: "\\d+", default: "a" } }, {}, "the default of x must match \\d+."],
    [{ "a-b": {} }, {}, "must be a letter, then letters, digits and underscores"],
  ])("%j with %j", async (params, given, said) => {
    expect(await routeOf({ params }, given)).toContain(said);
  });

  test("a default is taken as it was typed, or from a variable", async () => {
    const text =
      "pipelines:\n  - params: { a: { default: 010 }, b: { default: '${B:-2}' } }\n    name: p\n    from: file:a\n    mode: observe";
    const route = await withConfig({ "weir.yaml": text }, first({}));
    expect(route.wiring.context.params).toEqual({ a: "010", b: "2" });
  });
});

test.each([
  [{ from: "listen:/in" }, "a listen: source never ends"],
  [{ on_violation: "dlq" }, "dlq is missing. Give one, or set on_violation to halt or collect."],
  [
    { on_violation: "collect", from: "kafka:a" },
    "kafka:a forgets what has been read, so on_violation: collect needs a dlq.",
  ],
  [{ on_violation: "collect", from: "file:-" }, "file:- forgets what has been read"],
  [{ on_violation: "collect", to: "file:-" }, "nothing else can go to file:-"],
  [
    { from: "rabbitmq:q", transforms: [{ filter: { sql: "n = :x" } }] },
    "a filter depends on the parameter x, and rabbitmq:q forgets what is filtered out",
  ],
  [{ to: "file:in.jsonl" }, "leads back to this route's own source"],
  [{ paused: true }, 'unknown key "paused"'],
])("%j is refused", async (changes, said) => {
  expect(await routeOf(changes, { x: "1" })).toContain(said);
});

test.each([
  [{ transforms: [{ add: { day: "${x}" } }] }, 1],
  [{ transforms: [{ filter: { sql: "day = :x" } }] }, 2],
  [{ start: "${x}T00:00:00Z" }, 2],
])("a topic with %j has %i consumer groups for two values", async (changes, count) => {
  const routes = await Promise.all(
    ["2026-01-05", "2026-01-06", "2026-01-05"].map((x) => routeOf({ from: "kafka:a", ...changes }, { x })),
  );
  expect(new Set(routes.map(({ wiring }) => wiring.context.group)).size).toBe(count);
});

test("a stream under routes cannot collect", async () => {
  const route = {
    name: "r",
    contract: "c",
    from: "kafka:a",
    to: "kafka:b",
    dlq: "kafka:d",
    on_violation: "collect",
  };
  expect(await withConfig({ "weir.yaml": { ...CONNECTIONS, routes: [route] } })).toContain(
    "on_violation: collect is for a pipeline, or a source that ends.",
  );
});

describe("in files of their own", () => {
  const FOLDER = {
    "weir.yaml": "pipelines:\n  - users/\n",
    "users/load.yaml": "# Where it goes\nto: file:out.jsonl\non_violation: halt\n",
    "users/extract.yaml": "---\nfrom: file:${IN:-in.jsonl}\n",
    "users/notes.txt": "not: a key",
  };
  const described = ({ pipelines }) => pipelines.map(({ name, written }) => [name, written.text()]);

  test("a folder is named after itself, and its text is its files', in the order of a run", async () => {
    expect(await withConfig(FOLDER, described)).toEqual([
      [
        "users",
        "name: users\nfrom: file:${IN:-in.jsonl}\n# Where it goes\nto: file:out.jsonl\non_violation: halt\n",
      ],
    ]);
  });

  test("an entry's text keeps its comments, and one with an alias is written anew", async () => {
    const text =
      "pipelines:\n  - name: a # first\n    from: &in\n      address: file:a\n  - name: b\n    from: *in\n    transforms: [{ add: { n: 9007199254740993, m: 0.10000000000000000001 } }]\n";
    expect(await withConfig({ "weir.yaml": text }, described)).toEqual([
      ["a", "name: a # first\nfrom: &in\n  address: file:a\n"],
      [
        "b",
        "name: b\nfrom:\n  address: file:a\ntransforms:\n  - add:\n      n: 9007199254740993\n      m: 0.10000000000000000001\n",
      ],
    ]);
  });

  test("a file is named after itself, or after its folder if its name says nothing", async () => {
    const files = {
      "weir.yaml": "pipelines: [a.yml, b/pipeline.yaml]",
      "a.yml": "from: file:a",
      "b/pipeline.yaml": "from: file:b",
    };
    expect(await withConfig(files, ({ pipelines }) => pipelines.map(({ name }) => name))).toEqual(["a", "b"]);
  });

  test.each([
    [
      { "users/steps.yml": "transforms:\n  - renam: { a: b }" },
      'users/steps.yml:2:5  unknown key "renam". Did you mean "rename"?',
    ],
    [{ "users/more.yaml": "\nto: file:b" }, "users/more.yaml:2:1  to is also in users/load.yaml."],
    [
      { "users/transform.yaml": "- drop: [a]" },
      "users/transform.yaml:1:1  this must be a mapping of a pipeline's keys",
    ],
    [{ "users/extract.yaml": "from:\n  address: file:${IN}" }, "users/extract.yaml:2:12  IN is not set."],
    [{ "users/extract.yaml": "from: [" }, "users/extract.yaml:1:"],
    [{ "users/extract.yaml": "" }, "weir.yaml:2:5  from is missing."],
    [
      { "weir.yaml": "pipelines:\n  - usres/" },
      "weir.yaml:2:5  cannot read usres/: there is no such file or folder.",
    ],
    [{ "weir.yaml": "pipelines: [users, users/]" }, "weir.yaml:1:20  there is another pipeline named users."],
    [
      { "weir.yaml": "pipelines: [users]\nroutes: [{ name: users }]" },
      "weir.yaml:1:13  there is a route named users.",
    ],
    [{ "weir.yaml": "pipelines:\n  users: {}" }, "weir.yaml:1:1  pipelines must be a list."],
    [{ "weir.yaml": "pipelines:\n  - from: file:a" }, "weir.yaml:2:5  name is missing."],
  ])("%j names its file and line", async (files, said) => {
    expect((await withConfig({ ...FOLDER, ...files }, first({}))).slice(0, said.length)).toBe(said);
  });
});
