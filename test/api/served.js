// A sidecar in this process, shared by a file's tests, and a client for its API.

import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { configure } from "../../src/cli/configure.js";
import { Sidecar } from "../../src/server/sidecar.js";

export const TOKENS = {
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

/** Calls give `{ status, headers, text, body }`. A body that is a string is sent as it is. */
export function clientOf(urlOf, secret) {
  async function call(method, path, body, headers = {}) {
    const response = await fetch(`${urlOf()}/api/v1${path}`, {
      method,
      body: typeof body === "object" ? JSON.stringify(body) : body,
      headers: {
        ...(secret && { authorization: `Bearer ${secret}` }),
        ...(body !== undefined && { "content-type": "application/json" }),
        ...headers,
      },
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: text ? JSON.parse(text) : undefined,
    };
  }
  return {
    call,
    get: (path) => call("GET", path),
    post: (path, body) => call("POST", path, body),
    put: (path, body) => call("PUT", path, body),
  };
}

/** A route that follows NAME.in, and writes NAME.out and NAME.dlq. */
export const fileRoute = (name, contract, more = {}) => ({
  ...{ name, contract, from: { address: `file:${name}.in`, follow: true } },
  ...{ to: `file:${name}.out`, dlq: `file:${name}.dlq`, ...more },
});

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
