import { describe } from "vitest";
import { message } from "../transport/stand-in-route.js";
import { sinkSuite, sourceSuite } from "../transport/suite.js";
import { fakeWatermark } from "./databases.js";

/** The suite of every transport, on a table with a column for each field and on one with the whole message. */
export function portSuites(database) {
  const isPostgres = database.scheme === "postgres";
  const counter = isPostgres ? "seq serial" : "seq INTEGER PRIMARY KEY";
  const { transport } = database;

  describe("a column for each field", () => {
    const FIELDS = ["n", "b", "a", "id"];
    const fixture = {
      transport,
      can: { stores: true, reencodes: true },
      async createPlace() {
        const target = await database.table(`${counter}, n integer, b numeric, a text, id bigint`);
        const place = {
          target,
          connection: database.connection,
          sourceOptions: { query: `SELECT n FROM ${target} ORDER BY seq` },
          async put(messages) {
            const texts = messages.map(({ value }) => value.toString());
            if (texts[0]?.includes('"id"')) place.sourceOptions.query = `SELECT b, a, id FROM ${target}`;
            const each = isPostgres ? "json_array_elements($1::json)" : "json_each($1)";
            const cells = FIELDS.map((name) =>
              isPostgres && name !== "a" ? `(value ->> '${name}')::numeric` : `value ->> '${name}'`,
            );
            await database.run(`INSERT INTO ${target} (${FIELDS}) SELECT ${cells} FROM ${each}`, [
              `[${texts}]`,
            ]);
          },
          read: async () =>
            (await database.rows(`SELECT ${FIELDS} FROM ${target} ORDER BY seq`)).map((row) => {
              const members = FIELDS.flatMap((name, at) =>
                row[at] === null ? [] : `"${name}":${name === "a" ? JSON.stringify(row[at]) : row[at]}`,
              );
              return message(`{${members}}`);
            }),
        };
        return place;
      },
    };
    sourceSuite(fixture);
    sinkSuite(fixture);
  });

  describe("a column for the whole message, read incrementally", () => {
    const fixture = {
      transport,
      can: { stores: true, remembers: true },
      async createPlace() {
        const target = await database.table(`${counter}, body ${isPostgres ? "json" : "TEXT"}`);
        const each = isPostgres
          ? "value::json FROM json_array_elements_text($1::json)"
          : "value FROM json_each($1)";
        return {
          target,
          connection: database.connection,
          sourceOptions: { column: "body", incremental: { field: "seq" } },
          sinkOptions: { column: "body" },
          context: { watermark: fakeWatermark() },
          put: (messages) =>
            database.run(`INSERT INTO ${target} (body) SELECT ${each}`, [
              JSON.stringify(messages.map(({ value }) => `${value}`)),
            ]),
          read: async () =>
            (await database.rows(`SELECT body FROM ${target} ORDER BY seq`)).map(([body]) => message(body)),
        };
      },
    };
    sourceSuite(fixture);
    sinkSuite(fixture);
  });
}
