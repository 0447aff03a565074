import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../weir.js";
import { record } from "./frames.js";

const LEFT_OUT = ["protobufjs", "avsc", "@confluentinc"];

test("Weir runs without the packages of features that it does not use, and asks for Confluent's client by name", async () => {
  const { path } = folderWith({ "a.avsc": record("A", { n: "int" }), "in.jsonl": '{"n":1}\n' });
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), join(path, name), { recursive: true });
  mkdirSync(join(path, "node_modules"));
  for (const name of readdirSync(join(ROOT, "node_modules")).filter((name) => !LEFT_OUT.includes(name))) {
    symlinkSync(join(ROOT, "node_modules", name), join(path, "node_modules", name));
  }
  const route = "run --until-idle --port 0 --contract a.avsc --from file:in.jsonl --mode observe".split(" ");
  const run = (...more) =>
    new Promise((resolve) => {
      const done = (error, _stdout, stderr) => resolve({ status: error?.code ?? 0, stderr });
      execFile(process.execPath, ["dist/bin/weir.js", ...route, ...more], { cwd: path, env: {} }, done);
    });

  expect(await run()).toMatchObject({ status: 0, stderr: expect.stringContaining('"valid":1') });
  expect(await run("--schema-registry", "http://127.0.0.1:1")).toEqual({
    status: 2,
    stderr: expect.stringContaining("Install it beside Weir: npm install @confluentinc/schemaregistry"),
  });
});
