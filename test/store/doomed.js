// A process that kills itself in the middle of a write: node doomed.js ADDRESS publish|upgrade MARK COUNT
// It dies as soon as the COUNTth statement or request that holds MARK has gone to the database.

import { Socket } from "node:net";
import { openStore } from "../../dist/store/store.js";

const [address, action, mark, count] = process.argv.slice(2);
let left = Number(count);
const isFatal = (sent) => sent.includes(mark) && --left === 0;
const die = () => process.kill(process.pid, "SIGKILL");

if (address.startsWith("sqlite:")) {
  const { default: Sqlite } = await import("better-sqlite3");
  const { prepare } = Sqlite.prototype;
  Sqlite.prototype.prepare = function (text) {
    // With no room in its cache, SQLite writes to the file before the commit, and must undo that.
    this.exec("PRAGMA cache_size = 1");
    const statement = prepare.call(this, text);
    const run = statement.run.bind(statement);
    statement.run = (...values) => {
      const result = run(...values);
      if (isFatal(values.join())) die();
      return result;
    };
    return statement;
  };
} else {
  const { write } = Socket.prototype;
  Socket.prototype.write = function (bytes, ...rest) {
    // After the driver has flushed what it holds back, and before an answer can come.
    if (isFatal(String(bytes))) queueMicrotask(die);
    return write.call(this, bytes, ...rest);
  };
}

if (action === "upgrade") {
  const rewrite = (note) => ({ ...note, rewritten: note.rewritten + 1 });
  await openStore(address, { migrations: [{ kind: "note", rewrite }] }).upgrade();
} else {
  const bundle = { entry: "a.yaml", files: [{ path: "a.yaml", text: `# doomed ${"x".repeat(30_000)}` }] };
  const version = { name: "orders", version: "1.1.0", status: "active", governance: {}, bundle };
  await openStore(address).contracts.add(version, { actor: "ada", revision: 1 });
}
process.exit(0);
