// Reads the entries of `pipelines`, each of which may have its keys in other files.

import { readdir, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, parse, resolve } from "node:path";
import { assembleDocument } from "../../document/assembled-document.js";
import type { Document } from "../../document/document.js";
import { valueAt } from "../../document/value-at.js";
import { LoadError } from "../../errors/load-error.js";
import { WeirError } from "../../errors/weir-error.js";
import { fileError } from "../../transport/file/file-error.js";
import { isJsonObject } from "../../value/json-value.js";
import { Checker, type Path } from "../checker.js";
import { filesOption } from "../pipeline-options.js";
import { connectionAt, readConfigFile, type SourceFile } from "../read-file.js";
import { type Environment, expand, mapTexts } from "../variables.js";
import { Pipeline } from "./pipeline.js";
import { type Part, textOf } from "./text.js";

/** So that a folder's text reads in the order in which it runs. */
const FIRST = ["pipeline", "extract", "transform", "load"];

/** Throws a LoadError for what is wrong with them whatever their variables and parameters. */
export async function readPipelines(main: SourceFile, env: Environment): Promise<Pipeline[]> {
  const { document } = main;
  const checker = new Checker(document);
  const entries = valueAt(document.value, ["pipelines"]) ?? [];
  if (!Array.isArray(entries)) checker.report(["pipelines"], "pipelines must be a list.");
  const routes = [valueAt(document.value, ["routes"])].flat();
  const taken = new Map(routes.map((route) => [valueAt(route, ["name"]), "a route"]));
  const pipelines: Pipeline[] = [];
  for (const index of Array.isArray(entries) ? entries.keys() : []) {
    const at = ["pipelines", index];
    try {
      const pipeline = await readEntry(main, at, env);
      const { name, written } = pipeline;
      if (taken.has(name))
        checker.add([written.document.problemAt(["name"], `there is ${taken.get(name)} named ${name}.`)]);
      taken.set(name, "another pipeline");
      pipelines.push(pipeline);
    } catch (error) {
      if (error instanceof LoadError) checker.add(error.problems);
      else if (error instanceof WeirError) checker.report(at, `${error.message}.`);
      else throw error;
    }
  }
  refuseInConnections(document, pipelines, checker);
  checker.refuseIfAny();
  return pipelines;
}

async function readEntry(main: SourceFile, at: Path, env: Environment): Promise<Pipeline> {
  const folder = dirname(main.document.file);
  const entry = valueAt(main.document.value, at);
  const checker = new Checker(main.document);
  if (typeof entry !== "string" && !isJsonObject(entry))
    throw new WeirError("invalid_config", "a pipeline must be a mapping, or the path of a file or folder");
  const listed = typeof entry === "string" ? entry : checker.check(filesOption, entry, at)?.files;
  checker.refuseIfAny();
  const files = [listed ?? []].flat().map((path) => (isAbsolute(path) ? path : join(folder, path)));
  const parts: Part[] = typeof entry === "string" ? [] : [{ ...main, path: at }];
  for (const file of (await Promise.all(files.map(filesAt))).flat())
    parts.push({ ...(await readConfigFile(file)), path: [] });

  const holders = holdersOfKeys(parts, main, checker);
  checker.refuseIfAny();
  const keys = [...holders].map(([key, { document, path }]) => [
    key,
    valueAt(document.value, [...path, key]),
  ]);
  const implied = holders.has("name") || files[0] === undefined ? undefined : nameAfter(files[0]);
  const value = Object.fromEntries(implied === undefined ? keys : [["name", implied], ...keys]);
  const [only, second] = parts;
  const root = only && !second ? only : { ...main, path: at };
  const origins = [...holders].map(([key, { document, path }]) => ({
    at: [key],
    document,
    path: [...path, key],
  }));
  const assembled = assembleDocument(main.document, value, [{ at: [], ...root }, ...origins]);
  const document = { ...assembled, file: files[0] ?? main.document.file };
  return new Pipeline({ document, files, env, folder, text: () => textOf(parts, value, implied) });
}

/** Every YAML file of a folder counts, so that one with an unusual name cannot be left out in silence. */
async function filesAt(path: string): Promise<string[]> {
  const refuse = (error: unknown): never => {
    throw fileError("read", path, error);
  };
  if (!(await stat(path).catch(refuse)).isDirectory()) return [path];
  const names = (await readdir(path).catch(refuse)).filter((name) => /^[^.].*\.ya?ml$/i.test(name));
  if (names.length === 0) throw new WeirError("not_found", `${path} holds no YAML file`);
  const rank = (name: string): number => FIRST.concat(parse(name).name).indexOf(parse(name).name);
  return names.sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1)).map((name) => join(path, name));
}

function holdersOfKeys(parts: readonly Part[], main: SourceFile, checker: Checker): Map<string, Part> {
  const holders = new Map<string, Part>();
  for (const part of parts) {
    const { document, path } = part;
    const value = valueAt(document.value, path) ?? {};
    if (!isJsonObject(value))
      checker.add([
        document.problemAt(
          path,
          "this must be a mapping of a pipeline's keys, such as from, transforms or to.",
        ),
      ]);
    for (const key of isJsonObject(value) ? Object.keys(value) : []) {
      if (key === "files" && document === main.document) continue;
      const other = holders.get(key)?.document.file;
      if (other === undefined) holders.set(key, part);
      else checker.add([document.problemAt([...path, key], `${key} is also in ${other}.`, { atKey: true })]);
    }
  }
  return holders;
}

function nameAfter(path: string): string {
  const name = basename(resolve(path)).replace(/\.(ya?ml|json)$/i, "");
  return FIRST.includes(name) && /\.\w+$/.test(path) ? basename(dirname(resolve(path))) : name;
}

/** There it would be taken for a variable, and whoever starts a run is not to choose where credentials go. */
function refuseInConnections(document: Document, pipelines: readonly Pipeline[], checker: Checker): void {
  const params = new Map(pipelines.flatMap((pipeline) => [...pipeline.params]));
  mapTexts(document.value, (text, path) => {
    for (const piece of connectionAt(path) ? expand(text, undefined, "", params).pieces : []) {
      if (typeof piece !== "string")
        checker.report(path, `${piece.param} is a pipeline's parameter, which a connection cannot use.`);
    }
  });
}
