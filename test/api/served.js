// A sidecar in this process, shared by a file's tests.

import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { configure } from "../../src/cli/configure.js";
import { Sidecar } from "../../src/server/sidecar.js";
import { clientOf } from "./client.js";

const TOKENS = {
  admin: { role: "write" },
  reader: { role: "read" },
  checkout: { role: "write", team: "checkout" },
  web: { role: "write", team: "web" },
};
export const secretOf = (name) => `secret-of-${name}-0123456789`;
export const tokens = Object.entries(TOKENS).map(([name, rest]) => ({
  name,
  token: secretOf(name),
  ...rest,
}));

export function sharedSidecar(config, { files = {}, before = async () => {} } = {}) {
  let folder;
  let sidecar;
  let running;
  const served = {
    url: "",
    as: (name) => clientOf(() => served.url, name && secretOf(name)),
    pathOf: (name) => join(folder, name),
    send: (route, ...lines) =>
      appendFileSync(join(folder, `${route}.in`), lines.map((line) => `${line}\n`).join("")),
    lines: (name) => readFileSync(join(folder, name), "utf8").split("\n").slice(0, -1),
  };
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "weir-test-"));
    const inputs = Object.fromEntries(config.routes.map(({ name }) => [`${name}.in`, ""]));
    const all = { ...files, ...inputs, "weir.yaml": JSON.stringify({ log: { level: "silent" }, ...config }) };
    for (const [name, text] of Object.entries(all)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    await before();
    sidecar = await Sidecar.create(await configure({ config: join(folder, "weir.yaml"), port: "0" }), false);
    served.url = await sidecar.start();
    running = sidecar.run();
  });
  afterAll(async () => {
    sidecar?.stop();
    await running;
    rmSync(folder, { recursive: true, force: true });
  });
  return served;
}
