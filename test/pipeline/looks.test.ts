import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { dlq } from "../../src/cli/dlq.js";
import { clientOf, fileRoute } from "../api/client.js";
import { sharedSidecar, tokens } from "../api/served.js";
import { eventually, folderWith, startWeir } from "../weir.js";
import { lines, numbered, POSITIVE, plain, projectWith } from "./project.js";

describe("a pipeline's dead letters, through the API", () => {
  const secret = { ...POSITIVE.schema.properties, mail: { pii: true } };
  const daily = { params: { day: {} }, from: "file:${day}.jsonl" };
  const pipelines = [
    plain({ ...daily, name: "shared" }),
    plain({ ...daily, name: "apart", dlq: "file:rejected/${day}/" }),
    plain({
      name: "masked",
      params: { session: { default: "a" } },
      from: "file:monday.jsonl",
      dlq: "file:${session}.dlq",
    }),
    plain({ name: "halting", dlq: undefined, on_violation: "halt" }),
    plain({ name: "unset", to: "http://ada:typed-secret@${WEIR_TEST_NOT_SET}/" }),
  ];
  const weir = sharedSidecar(
    { http: { api: { tokens } }, routes: [fileRoute("stream", "positive")], pipelines },
    {
      files: {
        "contracts/positive.json": JSON.stringify({ ...POSITIVE, schema: { properties: secret } }),
        "monday.jsonl": lines({ n: -1, mail: "private" }),
        "tuesday.jsonl": lines(...numbered(-2, -3)),
        "sunday.jsonl": lines({ n: 1 }),
      },
    },
  );
  const [admin, reader, checkout] = ["admin", "reader", "checkout"].map(weir.as);
  const totalOf = async (path) => (await reader.get(`/pipelines/${path}`)).body.total;

  async function ran(name, day) {
    const { id } = (await admin.post(`/pipelines/${name}/runs`, { params: { day } })).body;
    await expect.poll(async () => (await admin.get(`/runs/${id}`)).body.status).toBe("succeeded");
    return id;
  }

  test("are those of all its runs, each with its parameters and without personal data", async () => {
    expect(await totalOf("shared/dead-letters/summary")).toBe(0);
    expect((await reader.get("/pipelines/shared/dead-letters")).body).toEqual({ items: [], next: null });
    for (const day of ["tuesday", "monday"]) await ran("shared", day);
    const { total, causes } = (await reader.get("/pipelines/shared/dead-letters/summary")).body;
    expect([total, causes.map(({ code, path }) => [code, path])]).toEqual([3, [["minimum", "n"]]]);
    const { items } = (await reader.get(`/pipelines/shared/dead-letters?limit=1&cause=${causes[0].id}`)).body;
    const { body } = await reader.get(`/pipelines/shared/dead-letters/${items[0].id}`);
    expect([body.params, JSON.parse(body.view)]).toEqual([{ day: "monday" }, { n: -1, mail: "REDACTED" }]);
    expect((await checkout.get(`/pipelines/shared/dead-letters/${items[0].id}`)).status).toBe(404);
  });

  test("are in the queue that a run's parameters choose", async () => {
    const totals = [];
    for (const day of ["monday", "tuesday", "sunday"])
      totals.push(await totalOf(`apart/dead-letters/summary?run=${await ran("apart", day)}`));
    expect(totals).toEqual([1, 2, 0]);
    const faultOf = async (path) => {
      const { status, body } = await reader.get(`/pipelines/${path}`);
      return [status, body.detail];
    };
    expect(await faultOf("apart/dead-letters")).toEqual([422, "apart needs the parameter day."]);
    expect(await faultOf(`apart/dead-letters?run=${await ran("shared", "sunday")}`)).toEqual([
      404,
      "apart has no run with this id",
    ]);
    const { id } = (await admin.post("/pipelines/masked/runs", { params: { session: "b" } })).body;
    expect(await faultOf(`masked/dead-letters?run=${id}`)).toEqual([
      409,
      expect.stringContaining("is masked"),
    ]);
    expect(await faultOf("halting/dead-letters")).toEqual([404, "the pipeline halting has no dlq"]);
    expect(await faultOf("unset/dead-letters")).toEqual([
      409,
      expect.stringContaining("NOT_SET is not set."),
    ]);
  });
});

describe("a dlq that is a pipe is not read back", () => {
  test("by the API, which would take the route's own input", async () => {
    const route = {
      name: "piped",
      contract: "positive",
      from: "file:-",
      to: "file:out.jsonl",
      dlq: "file:-",
    };
    const cwd = folderWith({ "contracts/positive.yaml": POSITIVE, "weir.yaml": { routes: [route] } });
    const weir = await startWeir([], { cwd, input: null });
    const { status, body } = await clientOf(() => weir.url).get("/routes/piped/dead-letters/summary");
    expect([status, body.detail]).toEqual([409, expect.stringContaining("prints its dead letters")]);
    weir.child.stdin.write(lines({ n: 1 }));
    await eventually(() => expect(cwd.read("out.jsonl")).toBe(lines({ n: 1 })));
  });

  test.each(["-", "pipe"])("by weir dlq, from %s", async (target) => {
    const project = projectWith({ pipelines: [plain({ dlq: `file:${target}` })] });
    execFileSync("mkfifo", [join(project.path, "pipe")]);
    expect(await project.command(dlq, "summary")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("the route p prints its dead letters"),
    });
  });
});
