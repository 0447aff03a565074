import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { codeBlocks } from "../markdown.js";
import { startApplication } from "../transport/http-application.js";
import { CONTRACTS, folderWith, startWeir } from "../weir.js";

const PAGE = "docs/http.md";

test("the example answers as the page shows, and forwards a valid order", async () => {
  const [config, command, answer] = codeBlocks(PAGE).map(({ code }) => code);
  const app = await startApplication();
  const cwd = folderWith({ "weir.yaml": config.replace("./contracts", CONTRACTS) });
  const weir = await startWeir([], { cwd, env: { APP_URL: app.url, APP_TOKEN: "t0ken" } });
  await weir.reaches("running");
  const run = async (script) => {
    const here = script.replace("http://127.0.0.1:9464", weir.url);
    return JSON.parse(
      (await promisify(execFile)("sh", ["-c", here], { env: { PATH: process.env.PATH } })).stdout,
    );
  };

  expect(await run(command)).toEqual(JSON.parse(answer));
  expect(await run(command.replace('"amount":-5', '"amount":5'))).toMatchObject({ errors: [] });
  expect(app.requests).toMatchObject([
    { headers: { authorization: "Bearer t0ken", "weir-key": "customer-7" } },
  ]);
});
