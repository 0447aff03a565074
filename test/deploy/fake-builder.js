// Follows the Dockerfile without an engine. Each stage is a folder, and the base image is Node from conda-forge.
// RUN steps run on this machine, so they may name only relative paths.

import { cpSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { condaPackage } from "../services/conda.js";
import { ROOT } from "../weir.js";
import { output } from "./output.js";

const linesOf = (file) =>
  readFileSync(join(ROOT, file), "utf8")
    .replaceAll("\\\n", "")
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"));

const INSTRUCTIONS = linesOf("Dockerfile").map((line) => /^(\w+) (.*)$/.exec(line).slice(1));

export const NODE = condaPackage("nodejs", /^node:([\d.]+)-/.exec(INSTRUCTIONS[0][1])[1]);

/** What .dockerignore lets through. */
function copyContext(folder) {
  const [all, ...rest] = linesOf(".dockerignore");
  if (all !== "*" || rest.pop() !== "**/*.test.ts" || !rest.every((line) => /^![\w./-]+$/.test(line))) {
    throw new Error("the fake builder cannot follow this .dockerignore");
  }
  for (const path of rest.map((line) => line.slice(1))) {
    cpSync(join(ROOT, path), join(folder, path), {
      recursive: true,
      filter: (file) => !file.endsWith(".test.ts"),
    });
  }
}

/** The user's own way to a registry stays. What `npm test` adds would point npm back at this project. */
function npmEnvironment() {
  const added = /^(npm_(?!config_(registry|cache|userconfig|globalconfig)$)|NODE_ENV$|INIT_CWD$|WEIR_)/;
  const kept = Object.entries(process.env).filter(([name]) => !added.test(name));
  return {
    ...Object.fromEntries(kept),
    npm_config_prefer_offline: "true",
    npm_config_update_notifier: "false",
  };
}

/** SQLite's driver is fetched from outside the registry, or else takes minutes to compile. */
const OFFLINE = { SQLITE: "false" };

const pairsOf = (text) => Object.fromEntries(text.split(" ").map((pair) => pair.split("=")));

/** Builds the last stage, or `target`, under `folder`. Gives its `root`, `workdir`, `env` and other settings. */
export async function buildImage(folder, { target, args = {} } = {}) {
  const context = join(folder, "context");
  copyContext(context);
  const basePath = `${join(await NODE.install(), "bin")}:/usr/bin:/bin`;
  const stages = new Map();
  let stage;

  const steps = {
    FROM(text) {
      const [from, , name = "last"] = text.split(" ");
      const parent = stages.get(from) ?? { workdir: "/", env: { PATH: basePath } };
      stage = { ...parent, name, root: join(folder, name), args: {} };
      mkdirSync(stage.root);
      if (parent.root) cpSync(parent.root, stage.root, { recursive: true });
      stages.set(name, stage);
    },
    WORKDIR(path) {
      stage.workdir = posix.resolve(stage.workdir, path);
      mkdirSync(join(stage.root, stage.workdir), { recursive: true });
    },
    ARG(text) {
      for (const [name, value] of Object.entries(pairsOf(text)))
        stage.args[name] = args[name] ?? OFFLINE[name] ?? value;
    },
    ENV(text) {
      const { PATH = "$PATH", ...rest } = pairsOf(text);
      const folders = PATH.split(":").map((each) =>
        each === "$PATH" ? stage.env.PATH : join(stage.root, each),
      );
      stage.env = { ...stage.env, ...rest, PATH: folders.join(":") };
    },
    COPY(text) {
      const [, from, paths] = /^(?:--from=(\S+) )?(.*)$/.exec(text);
      const sources = paths.split(" ");
      const destination = sources.pop();
      for (const source of sources.map((path) => join(from ? stages.get(from).root : context, path))) {
        const name = destination.endsWith("/") && statSync(source).isFile() ? basename(source) : "";
        const path = join(stage.root, posix.resolve(stage.workdir, destination), name);
        cpSync(source, path, { recursive: true, verbatimSymlinks: true });
      }
    },
    async RUN(command) {
      if (/(^|[\s=])\//.test(command)) throw new Error(`this would leave the stage's folder: ${command}`);
      const env = { ...npmEnvironment(), ...stage.args, ...stage.env };
      if (target && stage.name !== target) return;
      await output("sh", ["-c", command], { cwd: join(stage.root, stage.workdir), env });
    },
    USER: (text) => Object.assign(stage, { user: text }),
    EXPOSE: (text) => Object.assign(stage, { port: text }),
    HEALTHCHECK: (text) => Object.assign(stage, { healthCheck: JSON.parse(text.split(" CMD ")[1]) }),
    ENTRYPOINT: (text) => Object.assign(stage, { entrypoint: JSON.parse(text) }),
    CMD: (text) => Object.assign(stage, { command: JSON.parse(text) }),
  };

  for (const [instruction, text] of INSTRUCTIONS) {
    if (instruction === "FROM" && target && stage?.name === target) break;
    await steps[instruction](text);
  }
  return stage;
}
