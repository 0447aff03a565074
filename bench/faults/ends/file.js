import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";

/** A JSON Lines file. */
export const file = {
  perSecond: 2000,
  /** Another replica's line could be joined to the half that a killed one left. */
  mostReplicas: 1,

  async sink(name, { folder }) {
    const path = join(folder, `${name}.jsonl`);
    return {
      address: { address: `file:${path}` },
      async *read() {
        yield readFileSync(path, "utf8").split("\n").filter(isWhole);
      },
      remove: async () => rmSync(path),
    };
  },
};

/** A kill can leave half a line, which was never confirmed. Its message must still come, whole. */
function isWhole(line) {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}
