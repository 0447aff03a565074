import { join } from "node:path";
import { condaPackage } from "../services/conda.js";
import { folderWith, ROOT } from "../weir.js";
import { output } from "./output.js";

export const COMPOSE = condaPackage("docker-compose", "5.5.1");

/** What `docker compose config` makes of the file. It is given no engine, and no setting of the user's. */
export async function composeConfig(...overlays) {
  const { path } = folderWith();
  const env = { HOME: path, DOCKER_HOST: `unix://${join(path, "no-engine")}` };
  const files = ["docker-compose.yml", ...overlays].flatMap((file) => ["--file", file]);
  const args = [...files, "config", "--format", "json"];
  return JSON.parse(await output(await COMPOSE.program("docker-compose"), args, { cwd: ROOT, env }));
}

/** The file of this project that a service sees at `path`. */
export function mounted({ volumes }, path) {
  const { source, target } = volumes.find(({ target }) => `${path}/`.startsWith(`${target}/`));
  return join(source, path.slice(target.length));
}
