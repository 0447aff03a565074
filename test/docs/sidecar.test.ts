import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROUTE_STATES } from "../../src/telemetry/events.js";
import { DEAD_LETTER_REASONS } from "../../src/value/outcome.js";
import { useKafka } from "../end-to-end/kafka-place.js";
import { codeBlocks } from "../markdown.js";
import { jsonLines, order } from "../orders.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { CONTRACTS, folderWith, ROOT, runWeir, startWeir } from "../weir.js";
import { tableUnder } from "./tables.js";
import { follow, replay, terminal } from "./terminal.js";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const namesUnder = (page, heading) => tableUnder(page, heading).flatMap(([names]) => names);

test.each(["README.md", "docs/routes.md", "docs/commands.md", "docs/dead-letters.md"])(
  "%s can be followed",
  (page) => follow(page),
);

describeKafka("the README's route on Kafka", () => {
  const kafka = useKafka();

  test("creates its topics, and dead-letters a bad payment", async () => {
    const name = uniqueName("payments");
    const shell = await follow("README.md", { env: { WEIR_UNTIL_IDLE: "true" } });
    const { code } = codeBlocks("README.md").find(({ info }) => info === "kafka");
    const command = code
      .replace("localhost:9092", kafka.brokers)
      .replaceAll("kafka:payments", `kafka:${name}`);
    expect(await shell.run(command)).toMatchObject({ status: 0 });
    await kafka.client.produce(`${name}.raw`, [{ value: "{}" }]);
    expect(await shell.run(command)).toEqual({ status: 0, output: expect.stringContaining('"invalid":1') });
    expect((await kafka.client.consume(`${name}.dlq`)).map(({ value }) => JSON.parse(value).reason)).toEqual([
      "violation",
    ]);
  });
});

test("a halted route is steered as the page shows, and exports no metric that the pages lack", async () => {
  const route = {
    name: "orders",
    contract: "orders",
    from: { address: "file:orders.jsonl", follow: true },
    to: "file:a",
    dlq: "file:b",
    on_violation: "halt",
  };
  const cwd = folderWith({
    "orders.jsonl": jsonLines(order(), order({ amount: "1" })),
    "weir.yaml": { contracts: CONTRACTS, routes: [route] },
  });
  const weir = await startWeir([], { cwd });
  await weir.reaches("halted");
  await replay(
    terminal({ WEIR_PORT: weir.port }),
    codeBlocks("docs/operations.md").find(({ info }) => info === "steering").code,
  );

  const exported = [...(await weir.metrics()).matchAll(/^# TYPE (\S+)/gm)].map(([, name]) => name);
  const everything = PAGES.map(textOf).join();
  expect(exported.filter((name) => !everything.includes(`\`${name}\``))).toEqual([]);
  expect(exported).toEqual(expect.arrayContaining(namesUnder("docs/operations.md", "Metrics")));
});

test("the pages list every state, reason and command", async () => {
  expect(namesUnder("docs/operations.md", "States")).toEqual(ROUTE_STATES);
  expect(new Set(namesUnder("docs/dead-letters.md", "Reasons"))).toEqual(new Set(DEAD_LETTER_REASONS));
  const commands = [...(await runWeir(["--help"])).stdout.split("Commands:")[1].matchAll(/^ {2}(\w+)/gm)].map(
    ([, name]) => name,
  );
  const listed = [...textOf("docs/commands.md").matchAll(/^\| `weir (\w+)/gm)].map(([, name]) => name);
  expect(new Set([...listed, "help"])).toEqual(new Set(commands));
});

test("the architecture page names every folder of the source", () => {
  const folders = readdirSync(join(ROOT, "src"));
  expect(new Set(namesUnder("docs/architecture.md", "Layers"))).toEqual(new Set(folders));
});

test("every link between pages leads to a file and a heading, and the README leads to every page", () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [
      ...textOf(page)
        .replace(/^```[\s\S]*?^```|`.*?`/gm, "")
        .matchAll(/\]\((?!https?:)([^#)]*)#?([^)]*)\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path === "" ? page : join(dirname(page), path);
      return existsSync(join(ROOT, target)) && (anchor === "" || anchorsOf(target).includes(anchor))
        ? []
        : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

test("the package has each file that a page links to, and the alert rules and dashboard", () => {
  const shipped = [...JSON.parse(textOf("package.json")).files, "README.md"];
  const linked = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([\w./-]+)[#)]/g)].map(([, path]) => join(dirname(page), path)),
  );
  const [rules, dashboard] = namesUnder("docs/alerts.md", "Alerts and the dashboard");
  expect(linked).toContain("contracts");
  expect(
    [...linked, rules, dashboard].filter(
      (path) => !shipped.some((each) => `${path}/`.startsWith(`${each}/`)),
    ),
  ).toEqual([]);
});
