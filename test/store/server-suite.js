// What a store in a database server must do as well.

import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../services/proxy.js";
import { eventually } from "../weir.js";
import { logOf, storeAt, versionOf } from "./stage.js";

const at = (address, parts) => Object.assign(new URL(address), parts).href;
const portOf = (address) => Number(new URL(address).port);

/** Passes this many answers on, then loses the next and every connection, as when the client dies. */
async function dyingLink(port) {
  const sockets = new Set();
  const link = { answersLeft: Number.POSITIVE_INFINITY };
  const server = createServer({ noDelay: true }, (client) => {
    const target = connect({ host: "127.0.0.1", port, noDelay: true });
    for (const socket of [client, target]) sockets.add(socket.on("error", () => {}));
    client.pipe(target);
    target.on("data", (bytes) => (link.answersLeft-- > 0 ? client.write(bytes) : die()));
  });
  function die() {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(die);
  return Object.assign(link, { port: server.address().port, dead: once(server, "close") });
}

export function serverSuite(fresh) {
  test("has all of a publish or none, at whichever answer its connection dies", async () => {
    const address = await fresh();
    const store = storeAt(address);
    await store.ready();
    const fates = new Set();
    for (let answers = 0; !fates.has("confirmed"); answers++) {
      const name = `c${answers}`;
      const link = await dyingLink(portOf(address));
      const dying = storeAt(at(address, { port: link.port }), {});
      await dying.ready();
      link.answersLeft = answers;
      const adding = dying.contracts.add(versionOf(name, "1.0.0"), { actor: "ada", revision: 0 });
      const isConfirmed = await Promise.race([
        adding.then(Boolean, () => false),
        link.dead.then(() => false),
      ]);
      const parts = [
        await store.contracts.get(name),
        await store.records.get({ name: "version" }, [name, "1.0.0"]),
        (await store.log.list({ contract: name })).items[0],
      ].map(Boolean);
      expect(parts).toEqual(Array(3).fill(isConfirmed || parts[0]));
      fates.add(isConfirmed ? "confirmed" : parts[0] ? "made" : "undone");
    }
    expect([...fates]).toEqual(["undone", "made", "confirmed"]);
    expect(await logOf(store)).toHaveLength((await store.contracts.list()).items.length);
  });

  test("is unavailable while its server is down, and works again afterwards", async () => {
    const address = await fresh();
    const proxy = await startProxy(portOf(address));
    onTestFinished(proxy.stop);
    const [open, unopened] = [0, 1].map(() => storeAt(at(address, { port: proxy.port })));
    await open.log.append({ actor: "ada", action: "paused" });
    proxy.refuse();
    const failures = await Promise.all(
      [open, unopened].map((store) => store.log.list().catch((error) => error)),
    );
    expect(failures.map(({ code }) => code)).toEqual(["unavailable", "unavailable"]);
    proxy.restore();
    for (const store of [open, unopened])
      await eventually(async () => expect(await logOf(store)).toEqual(["ada paused"]));
  });

  test("says that a sign-in was refused, without the password", async () => {
    const address = await fresh();
    const error = await storeAt(at(address, { username: "nobody", password: "hunter2" }))
      .ready()
      .catch((error) => error);
    expect(error.code).toBe("authentication_failed");
    expect(error.message).toContain(
      `cannot use the store ${at(address, { username: "", password: "", search: "" })}: `,
    );
    expect(error.stack).not.toContain("hunter2");
  });
}
