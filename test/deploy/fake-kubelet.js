// No container runs here. This gives a plain process what a kubelet would give the container: files, variables
// and arguments. Mount paths move into a temporary folder, and the address to listen on becomes loopback.

import { mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith, MAIN, startWeir } from "../weir.js";
import { ofKind } from "./helm.js";
import { output } from "./output.js";

/** As a kubelet does it: each name is a link through `..data`, which is swapped in one step. */
function project(folder, files, generation) {
  const real = `..generation-${generation}`;
  mkdirSync(join(folder, real), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, real, name), text);
  symlinkSync(real, join(folder, "..data_tmp"));
  renameSync(join(folder, "..data_tmp"), join(folder, "..data"));
  const present = readdirSync(folder);
  for (const name of Object.keys(files)) {
    if (!present.includes(name)) symlinkSync(`..data/${name}`, join(folder, name));
  }
  for (const name of present) {
    if (![real, "..data", ...Object.keys(files)].includes(name))
      rmSync(join(folder, name), { recursive: true });
  }
}

function filesOf(volume, objects) {
  if (volume.emptyDir) return {};
  if (volume.secret) return ofKind(objects, "Secret", volume.secret.secretName).stringData;
  const maps = volume.projected.sources.map(({ configMap }) => ofKind(objects, "ConfigMap", configMap.name));
  return Object.assign({}, ...maps.map(({ data }) => data));
}

function variablesOf({ env, envFrom = [] }, objects) {
  const secret = ({ name }) => ofKind(objects, "Secret", name).stringData;
  const named = env.map(({ name, value, valueFrom }) => ({
    [name]: value ?? secret(valueFrom.secretKeyRef)[valueFrom.secretKeyRef.key],
  }));
  return Object.assign({}, ...envFrom.map(({ secretRef }) => secret(secretRef)), ...named);
}

export const secret = (name, stringData) => ({ kind: "Secret", metadata: { name }, stringData });

/** Starts the container `weir` of the objects' Deployment. `more` are the Secrets and ConfigMaps that it names. */
export async function startPod(objects, more = []) {
  const { containers, initContainers = [], volumes } = ofKind(objects, "Deployment").spec.template.spec;
  const container = [...initContainers, ...containers].find(({ name }) => name === "weir");
  const root = folderWith();
  const moved = (text) => text.replaceAll("/etc/weir", `${root.path}/etc/weir`);
  let generation = 0;

  function update(current) {
    generation++;
    for (const { name, mountPath } of container.volumeMounts) {
      const volume = volumes.find((each) => each.name === name);
      const files = Object.entries(filesOf(volume, [...current, ...more]));
      const content = Object.fromEntries(files.map(([file, text]) => [file, moved(text)]));
      project(join(root.path, mountPath), content, generation);
    }
  }

  update(objects);
  const env = { ...variablesOf(container, more), WEIR_HOST: "127.0.0.1" };
  const [command, ...args] = container.args.map(moved);
  if (command !== "run") throw new Error(`the container's command is ${command}`);
  const weir = await startWeir(args, { cwd: root, env });

  mkdirSync(join(root.path, "bin"));
  const launcher = `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`;
  writeFileSync(join(root.path, "bin/weir"), launcher, { mode: 0o755 });
  const exec = ([program, ...words]) =>
    output(program, words, { env: { ...env, PATH: `${root.path}/bin:${process.env.PATH}` } });

  return Object.assign(weir, {
    /** Brings the mounted files up to date with these objects. */
    update,
    exec,
    preStop: () => exec(container.lifecycle.preStop.exec.command),
    /** The status that a probe gets. */
    async probe(name) {
      const { path, port } = container[name].httpGet;
      const { containerPort } = container.ports.find((each) => each.name === port);
      return (await fetch(`http://127.0.0.1:${containerPort}${path}`)).status;
    },
  });
}
