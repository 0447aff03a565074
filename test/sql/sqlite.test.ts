import { describeSqlite } from "../services/sqlite.js";
import { useSqlite } from "./databases.js";
import { portSuites } from "./ports.js";

describeSqlite("SQLite", () => {
  const database = useSqlite();
  portSuites(database);
});
