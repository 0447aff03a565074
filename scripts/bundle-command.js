// Joins the command's several hundred modules into a few files, which Node loads sooner and keeps in less memory.
// Packages stay outside, and what the source imports on first use is still loaded on first use.
import { rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { build } from "esbuild";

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

/** Writes dist/bin/weir.js, from the compiled modules in `dist`. */
export async function bundleCommand(dist) {
  const outdir = join(dist, "bin");
  rmSync(outdir, { recursive: true, force: true });
  await build({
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
  });
}
