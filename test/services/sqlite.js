import { describeService } from "./describe-service.js";

const missing = await import("better-sqlite3")
  .then(({ default: Sqlite }) => void new Sqlite(":memory:").close())
  .catch(() => "SQLite's driver is not built (npm rebuild better-sqlite3)");

export const describeSqlite = describeService(missing);
