import { readFileSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { StoredRuns } from "../../src/pipeline/history/stored-runs.ts";
import { fileRoute } from "../api/client.js";
import { PIPELINE_FILES, PIPELINES, USERS } from "../api/pipelines.js";
import { secretOf, sharedSidecar, tokens } from "../api/served.js";
import { describeService } from "../services/describe-service.js";
import { runOf } from "../store/runs.js";
import { storeAt } from "../store/stage.js";
import { chromiumMissing, launchChromium } from "./chromium.js";
import { markup } from "./hostile.js";
import { soon, visit } from "./visit.js";

const STORE = "memory:console-pipelines";
const MARKED = `description: "${markup("description")}"
params: { who: { default: "${markup("default")}", description: "${markup("about")}" } }
from: "file:${markup("source")}.jsonl"
transforms:
  # ${markup("note")}
  - drop: ["${markup("field")}"]
to: file:marked.out.jsonl
dlq: file:marked.dlq.jsonl
`;

describeService(chromiumMissing)("pipelines and runs, in Chromium", () => {
  const weir = sharedSidecar(
    {
      ...{ ...PIPELINES, pipelines: [...PIPELINES.pipelines, "marked.yaml"], store: { address: STORE } },
      ...{ http: { api: { tokens } }, routes: [fileRoute("stream", "users@^1")] },
    },
    { files: { ...PIPELINE_FILES, "marked.yaml": MARKED } },
  );
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function open(name = "admin") {
    const tab = await visit(browser, weir, {
      token: secretOf(name),
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const { page } = tab;
    const linesOf = async (selector) => (await page.locator(selector).allTextContents()).join("\n");
    return {
      ...tab,
      part: (name) => page.locator(".part-head", { hasText: name }).first(),
      field: (name) => page.getByLabel(name, { exact: true }),
      yaml: () => linesOf(".cm-line"),
      lit: () => linesOf(".cm-lit"),
      titles: async () => (await page.locator(".part-title strong").allTextContents()).join(", "),
      focused: () => page.evaluate(() => document.activeElement.textContent),
    };
  }

  test("a dry run and a real one are started, followed, listed and drawn", async () => {
    const { page, main, go, link, button, field, part, shows, barriers, faults } = await open();
    const scripts = [];
    page.on("request", (request) => request.resourceType() === "script" && scripts.push(request.url()));
    await go("runs");
    await shows("No runs yet");
    await link("Start a pipeline").click();
    await shows("cannot run");
    expect(await button("Start hook").isDisabled()).toBe(true);

    await button("Start users").click();
    await shows("This runs the version in the server's configuration");
    await page.getByRole("dialog").getByLabel("Dry run").check();
    await page.getByRole("dialog").getByLabel("Records to read").fill("2");
    expect(await barriers()).toEqual([]);
    await button("Start the dry run").click();
    await soon(main).toMatch(/succeeded\s+dry run.*Would be delivered\s+2/s);
    expect(scripts.filter((url) => /yaml|codemirror/.test(url))).toEqual([]);

    await link("Open the pipeline").click();
    await button("Start users").click();
    await field("day").fill("tomorrow");
    await page.keyboard.press("Enter");
    await shows("the parameter day of users must match [0-9-]+");
    await field("day").fill("2026-01-06");
    await page.keyboard.press("Enter");
    await soon(main).toMatch(/Violation rate\s+at most 30%\s+50\.0%\s+breached/);
    await shows("day = 2026-01-06");
    expect(await barriers()).toEqual([]);

    await link("See the dead letters").click();
    await link("file:users-2026-01-06.jsonl line 2").click();
    await soon(main).toMatch(/Parameters\s+day = 2026-01-06.*rule age_known.*weir dlq replay --route users/s);
    expect([await button("Dry run").count(), await barriers()]).toEqual([0, []]);
    await field("Route or pipeline").selectOption("slow");
    await shows("Nothing waits in file:many.dlq.jsonl");
    await page.goBack();
    await page.goBack();

    await link("All its runs").click();
    await soon(main).toMatch(/Runs\s+1\s+and 1 dry run\s+Success rate\s+0\.0%/);
    const rows = () => page.getByRole("table", { name: "Runs" }).locator("tbody tr").allInnerTexts();
    await soon(rows).toEqual([
      expect.stringMatching(/breached\s+admin\s+2\s+1\s+1/),
      expect.stringContaining("dry run"),
    ]);
    expect(await barriers()).toEqual([]);
    await field("Status").selectOption("failed");
    await shows("No run fits these filters");

    await go("pipelines/users");
    const counted = () => page.locator(".part-count").allInnerTexts();
    await soon(counted).toEqual([
      "2 read",
      "1 invalid",
      "0 filtered",
      "0 invalid",
      "1 delivered",
      "1 rejected",
    ]);
    await soon(part("Rename")).toContain("The CRM's names are not ours.");
    expect(faults).toEqual([expect.stringContaining("422")]);
  });

  test("the diagram and the YAML follow each other, and Start ignores both", async () => {
    const { page, go, button, field, part, yaml, lit, titles, focused, shows, write, barriers, faults } =
      await open();
    await go("pipelines/users");
    await soon(yaml).toBe(USERS);
    await shows("Start runs the server's configured version");

    await part("Source").focus();
    for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    await soon(lit).toBe("  # The CRM's names are not ours.\n  - rename: { userName: name }");
    await field("New name 1").clear();
    await page.keyboard.type("full name");
    await field("Note, kept as a comment").fill("Ours.");
    let text = USERS.replace("userName: name", "userName: full name").replace(/The CRM's names.*/, "Ours.");
    await soon(yaml).toBe(text);
    await button("Add a field").click();
    expect(await barriers()).toEqual([]);

    await button("Move down").press("Enter");
    await soon(yaml).toBe(text.replace(/( {2}# Ours.\n.*\n)(.*\n)/, "$2$1"));
    await soon(focused).toBe("Move down");
    await field("Kind of step").selectOption("Convert");
    await button("Add after step 2").click();
    await soon(titles).toContain("Contract, Add, Rename, Convert, Filter, Drop, Output");
    await button("Remove").click();
    await soon(titles).toContain("Contract, Add, Rename, Filter, Drop, Output");
    await soon(focused).toContain("Rename");
    await button("Undo").click();
    await soon(yaml).toContain("  - convert: { field: string }");

    await page.locator(".cm-line", { hasText: "to: file:users.out" }).click();
    await soon(page.locator(".part-head[aria-current]")).toContain("Sink");

    text = USERS.replace("- drop: [password]", "- select: [id]");
    await write("Pipeline", text);
    await soon(titles).toContain("Filter, Select, Output");
    await write("Pipeline", text.replace("contract: raw", "contract: a: raw"));
    await shows("Last good drawing: line 7 is broken");
    await soon(() => page.locator(".cm-lintRange-error").count()).toBe(1);
    expect(await titles()).toContain("Filter, Select, Output");
    await write("Pipeline", text.replace("to: file", "to: fiel"));
    await soon(part("Sink")).toContain("problem");
    await shows('Did you mean "file"?');

    await page.reload();
    await soon(yaml).toContain("to: fiel");
    await button("Start users").click();
    await button("Start the run").click();
    await soon(page.getByRole("main")).toMatch(/succeeded.*file:users\.out\.jsonl/s);
    expect(JSON.parse(weir.lines("users.out.jsonl").at(-1))).toMatchObject({
      name: "payload-3",
      source: "crm",
    });
    expect(faults).toEqual([]);
  });

  test("a reader drafts a pipeline, copies and downloads it, and is offered no start", async () => {
    const { page, go, link, button, field, part, shows, faults } = await open("reader");
    await go("pipelines");
    await shows("Adults from the CRM");
    expect(await button(/^Start/).count()).toBe(0);
    await link("Draft a pipeline").click();
    await part("Pipeline").click();
    await field("Name").fill("clicks");
    await part("Contract").click();
    await field("Name and range").fill("clicks@^1");
    await page.keyboard.press("Escape");
    await button("Add a step").click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type("ID");
    await shows("well formed");

    const text = `name: clicks
from: file:input.csv
contract: clicks@^1
transforms:
  - rename: { ID: new_name }
to: file:output.jsonl
dlq: file:rejected.jsonl
`;
    await button("Copy").click();
    await shows("Copied");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(text);
    const [download] = await Promise.all([page.waitForEvent("download"), button("Download").click()]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), "utf8")]).toEqual([
      "clicks.yaml",
      text,
    ]);
    expect(faults).toEqual([]);
  });

  test("a run shows its progress and is stopped; markup stays text; what is missing is said", async () => {
    const { page, main, go, link, button, field, part, shows, faults } = await open();
    await go("pipelines/slow");
    await button("Start slow").click();
    await field("gate (required)").fill(weir.pathOf("open"));
    await button("Start the run").click();
    await soon(main).toMatch(/Records so far\s+Read\s+[1-9]/);
    await button("Stop the run").click();
    await page.getByRole("dialog").getByRole("button", { name: "Stop the run" }).click();
    await shows("stopping");
    writeFileSync(weir.pathOf("open"), "");
    await soon(main).toMatch(/stopped before the end.*Stopped by\s+admin/s);

    await go("pipelines/marked");
    await soon(part("Drop")).toContain(`${markup("field")}\n${markup("note")}`);
    await button("Start marked").click();
    await shows(markup("about"));
    await button("Start the run").click();
    await shows(`who = ${markup("default")}`);
    await go("runs");
    await shows(markup("source"));
    expect([faults, await main.locator("img").count()]).toEqual([[], 0]);

    await go("pipelines/hook");
    await shows("Secrets are masked, first on line 2");

    await new StoredRuns(storeAt(STORE).records).save(runOf("far", { pipeline: "theirs", at: Date.now() }));
    const listed = page.waitForResponse(/v1\/pipelines(\?|$)/);
    await go("runs/far");
    await listed;
    await shows("Run of theirs");
    expect(await link("Open the pipeline").count()).toBe(0);

    await go("pipelines/user");
    await shows('there is no pipeline named "user". Did you mean "users"?');
    await go("runs/7");
    await shows("there is no run with this id");
  });
});
