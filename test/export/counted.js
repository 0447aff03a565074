// Runs exported SQL on rows.
import { encodeJson } from "../../src/codec/json.js";
import { exportContract } from "../../src/evolution/exports/index.js";

const dollars = (text) => `$rows$${text}$rows$`;

/** A script that fills the table with each group of messages in turn, and prints the counts as a line of JSON. */
export async function countingScript(contract, groups) {
  const { text, losses } = await exportContract(contract, "sql");
  const [, definition, table, query] =
    /^(CREATE TABLE IF NOT EXISTS (.*) \(\n[\s\S]*?\n\);)\n\n([\s\S]*);\n$/m.exec(text);
  const isWhole = definition.endsWith('(\n  "message" jsonb\n);');
  const fill = (messages) => {
    const json = dollars(encodeJson(messages));
    return isWhole
      ? `jsonb_array_elements(${json})`
      : `jsonb_populate_recordset(NULL::pg_temp.${table}, ${json})`;
  };
  const script = [
    "BEGIN; SET LOCAL search_path = pg_temp;",
    definition,
    `PREPARE counts AS SELECT json_agg(json_build_array(kind, name, row_count))::jsonb FROM (${query}) AS result;`,
    ...groups.map(
      (messages) =>
        `DELETE FROM ${table}; INSERT INTO ${table} SELECT * FROM ${fill(messages)}; EXECUTE counts;`,
    ),
    "ROLLBACK; DEALLOCATE counts;",
  ];
  return { script: script.join("\n"), losses };
}

/** For each group, as `{ "total all": 3, "field amount": 1 }`. */
export const countsIn = (output) =>
  output
    .trim()
    .split("\n")
    .map((line) =>
      Object.fromEntries(JSON.parse(line).map(([kind, name, count]) => [`${kind} ${name}`, count])),
    );
