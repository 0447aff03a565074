// Joins the command's several hundred modules into a few files, which Node loads sooner and keeps in less memory.
// Packages stay outside, and what the source imports on first use is still loaded on first use.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { build, transform } from "esbuild";

/** A module finds its workers and data files from its own place in dist/, wherever its code has gone. */
const keepPlaces = (dist) => ({
  name: "keep-places",
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const place = JSON.stringify(`../${relative(dist, path).replaceAll(sep, "/")}`);
      const code = await readFile(path, "utf8");
      return { contents: code.replaceAll("import.meta.url", `new URL(${place}, import.meta.url).href`) };
    });
  },
});

/**
 * esbuild declares every top-level name with `var`. V8 compiles only a `const` into the code that uses it, which the
 * loops that run for each message rely on. What is assigned to again stays a `var`.
 */
export async function withConstants(code) {
  const lines = code.split("\n");
  const constant = lines.map((line) => line.replace(/^var (?=.* = )/, "const "));
  const { warnings } = await transform(constant.join("\n"), { logLimit: 0 });
  for (const { id, notes } of warnings) {
    const at = id === "assign-to-constant" ? notes[0].location.line - 1 : undefined;
    if (at !== undefined) constant[at] = lines[at];
  }
  return constant.join("\n");
}

/** Writes dist/bin/weir.js, from the compiled modules in `dist`. */
export async function bundleCommand(dist) {
  const outdir = join(dist, "bin");
  rmSync(outdir, { recursive: true, force: true });
  const { outputFiles } = await build({
    absWorkingDir: dist,
    entryPoints: { weir: "cli/main.js" },
    outdir,
    bundle: true,
    splitting: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20.19",
    plugins: [keepPlaces(dist)],
    write: false,
  });
  const texts = await Promise.all(outputFiles.map(({ text }) => withConstants(text)));
  mkdirSync(outdir);
  for (const [index, { path }] of outputFiles.entries())
    writeFileSync(path, texts[index], { mode: texts[index].startsWith("#!") ? 0o777 : 0o666 });
}
