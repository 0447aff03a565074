import { describePostgres } from "../services/postgres.js";
import { usePostgres } from "./databases.js";
import { portSuites } from "./ports.js";

describePostgres("PostgreSQL", () => {
  const database = usePostgres();
  portSuites(database);
});
