import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { clientOf } from "../api/client.js";
import { codeBlocks } from "../markdown.js";
import { eventually, ROOT, spawnWeir } from "../weir.js";
import { replay, terminal } from "./terminal.js";

const PAGE = "docs/api.md";
const WEB_TOKEN = "0123456789abcdef";

test("the first session goes as shown, the table has each endpoint with its role, and the store outlives the server", async () => {
  const [config, setUp, session, , , proposing] = codeBlocks(PAGE).map(({ code }) => code);
  const shell = terminal({ WEB_TOKEN });
  shell.write("weir.yaml", config);
  async function serve() {
    const weir = spawnWeir(["serve"], { cwd: shell, env: { WEB_TOKEN } });
    const url = await eventually(() => weir.logs().find(({ msg }) => msg === "started").url);
    return { weir, url, api: clientOf(() => url, WEB_TOKEN) };
  }
  const { weir, url, api } = await serve();
  const definition = /^api\(\).*/m.exec(setUp)[0].replace("http://127.0.0.1:9464", url);
  await replay({ run: (command) => shell.run(`${definition}\n${command}`) }, session + proposing);

  const rows = readFileSync(join(ROOT, PAGE), "utf8").matchAll(/^\| `([A-Z]+) (\S+)` \| (\w+) \|/gm);
  const { body: document, text } = await api.get("/openapi.json");
  expect(text).toContain('"description":"The most items to give."');
  const real = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { description }]) => `${method} ${path} ${description}`),
  );
  const listed = [...rows].map(
    ([, method, path, role]) => `${method.toLowerCase()} /api/v1${path} Takes the ${role} role.`,
  );
  expect(listed.sort()).toEqual(real.sort());

  const { status, stderr } = await weir.stop();
  expect([status, stderr.includes(WEB_TOKEN)]).toEqual([0, false]);
  expect((await (await serve()).api.get("/contracts")).body.items).toMatchObject([{ name: "clicks" }]);
});

test("a pipeline is started and summed as shown", async () => {
  const [, setUp, , config, session] = codeBlocks(PAGE).map(({ code }) => code);
  const shell = terminal({ WEB_TOKEN });
  shell.write("weir.yaml", config);
  const weir = spawnWeir(["serve"], { cwd: shell, env: { WEIR_API_TOKEN: WEB_TOKEN } });
  const url = await eventually(() => weir.logs().find(({ msg }) => msg === "started").url);
  const definition = /^api\(\).*/m.exec(setUp)[0].replace("http://127.0.0.1:9464", url);
  await replay({ run: (command) => shell.run(`${definition}\n${command}`) }, session);
});
