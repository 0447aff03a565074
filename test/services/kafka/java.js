import { execFile, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const run = promisify(execFile);
const CACHE = fileURLToPath(new URL("../../../.services", import.meta.url));
const POM = fileURLToPath(new URL("pom.xml", import.meta.url));
const COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";

/** These trade peak speed for a quick start and a small footprint. */
const QUICK_START = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xms64m"];

export const KAFKA_VERSION = /kafka_2\.13<\/artifactId>\s*<version>([^<]+)/.exec(
  readFileSync(POM, "utf8"),
)[1];

/** Why Kafka's jars cannot be run here, or undefined if they can. */
export async function javaMissing() {
  const output = await run("javac", ["-version"]).catch(() => undefined);
  const major = Number(/javac (\d+)/.exec(`${output?.stdout}${output?.stderr}`)?.[1] ?? 0);
  if (major < 17) return "Kafka needs a JDK, 17 or later, on the PATH";
  if (existsSync(cachePath("kafka", [POM]))) return undefined;
  return run("mvn", ["--version"]).then(
    () => undefined,
    () => "Kafka's jars are fetched with Maven, and mvn is not on the PATH",
  );
}

/** Fetches the jars of `pom` and compiles the Java files in `folders`, each once, and gives the class path. */
export async function buildJava(folders, pom = POM) {
  const jarFolder = await cached("kafka", [pom], (output) =>
    run("mvn", ["--batch-mode", "--quiet", "--file", pom, COPY_JARS, `-DoutputDirectory=${output}`]),
  );
  const jars = join(jarFolder, "*");
  const sources = [folders]
    .flat()
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .filter((path) => path.endsWith(".java"));
  const classes = await cached("classes", [pom, ...sources], (output) =>
    run("javac", ["-proc:none", "--release", "17", "-cp", jars, "-d", output, ...sources]),
  );
  return [classes, jars].join(delimiter);
}

export function spawnJava({ classPath, main, args = [], logLevel, stderr }) {
  const logging = [`defaultLogLevel=${logLevel}`, "showDateTime=true"].map(
    (setting) => `-Dorg.slf4j.simpleLogger.${setting}`,
  );
  return spawn("java", [...QUICK_START, "-Xmx512m", ...logging, "-cp", classPath, main, ...args], {
    stdio: ["pipe", "pipe", stderr],
  });
}

function cachePath(name, inputs) {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(readFileSync(input));
  return join(CACHE, `${name}-${hash.digest("hex").slice(0, 12)}`);
}

/** Each process fills a folder of its own and renames it, so none ever sees one half made. */
export async function cached(name, inputs, fill) {
  const path = cachePath(name, inputs);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${path}.draft-`);
  try {
    await fill(draft);
    renameSync(draft, path);
  } catch (cause) {
    const anotherWon = existsSync(path);
    if (!anotherWon)
      throw new Error(`could not make ${path}: ${cause.message}${cause.stdout ?? ""}`, { cause });
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return path;
}
