// Bundles the console for the browser, into dist/console/.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

export async function bundleConsole() {
  const [source, target] = [join(root, "src/console"), join(root, "dist/console")];
  // The server offers every file there, so none may be left from an earlier build.
  rmSync(target, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [join(source, "main.tsx")],
    outdir: join(target, "assets"),
    bundle: true,
    splitting: true,
    chunkNames: "[name]",
    minify: true,
    format: "esm",
    target: "es2022",
    metafile: true,
    banner: { js: "/*! The licences of the bundled libraries are in ../licenses.txt */" },
  });
  for (const name of ["index.html", "icon.svg"]) copyFileSync(join(source, name), join(target, name));
  writeFileSync(join(target, "licenses.txt"), licencesOf(Object.keys(metafile.inputs)));
}

/** The bundled libraries are not installed with the package, so their notices must travel with the bundle. */
function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(join(root, folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = readdirSync(join(root, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (licence === undefined) throw new Error(`${name} has no licence file to bundle with it.`);
    return `${name} ${version}\n\n${read(licence).trim()}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
