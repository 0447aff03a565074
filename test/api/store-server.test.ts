import { expect, onTestFinished, test, vi } from "vitest";
import { checkSettings } from "../../src/config/settings.js";
import { documentOf } from "../../src/document/document.js";
import { HttpServer } from "../../src/server/http-server.js";
import { StoreServer } from "../../src/server/store-server.js";

const settingsWith = (api) => {
  const value = { store: { address: "memory:" }, log: { level: "silent" }, http: { port: 0, api } };
  return checkSettings(value, documentOf(value, "weir.yaml"), ".");
};

test("weir serve does not start off loopback without a token", async () => {
  // It stays on loopback, and is only told that it is not.
  const told = vi.spyOn(HttpServer.prototype, "onLoopback", "get").mockReturnValue(false);
  const server = new StoreServer(settingsWith({}));
  onTestFinished(() => server.close().finally(() => told.mockRestore()));
  await expect(server.start()).rejects.toThrow("every request needs a token, and there is none");
});

test.each([
  [{ token: "hunter2" }, "16"],
  [{ token: "hunter2 hunter2 hunter2" }, "without spaces"],
  [{ sha256: "hunter2" }, "64 hexadecimal digits"],
  [{ token: "hunter2-0123456789", sha256: "0".repeat(64) }, "and not both"],
  [{}, 'needs "token" or "sha256"'],
  [{ token: "hunter2-0123456789", team: "" }, "team"],
])("the token %j is refused without being quoted", (token, cause) => {
  const check = () => settingsWith({ tokens: [{ name: "ci", ...token }] });
  expect(check).toThrow(cause);
  expect(check).not.toThrow("hunter2");
});
