import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { WeirError } from "../errors/weir-error.js";
import type { DefineCommand } from "./command.js";
import { addAddressFlags, type ProcessFlags } from "./flags.js";

const CONTRACT = fileURLToPath(new URL("../../contracts/orders", import.meta.url));

export const demo: DefineCommand = (program) => {
  const command = program
    .command("demo")
    .description("watch a route work on generated orders; needs no broker");
  addAddressFlags(command)
    .option("--seconds <count>", "stop after this long (default: at Ctrl-C)")
    .action(async (flags: ProcessFlags & { seconds?: string }) => {
      const seconds = Number(flags.seconds ?? Number.POSITIVE_INFINITY);
      if (!(seconds > 0)) throw new WeirError("invalid_config", "--seconds must be a number above 0.");
      const folder = mkdtempSync(join(tmpdir(), "weir-demo-"));
      try {
        await runDemo(folder, flags, seconds);
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    });
};

async function runDemo(folder: string, flags: ProcessFlags, seconds: number): Promise<void> {
  const [{ demoFiles, play }, { configure }, { Sidecar }] = await Promise.all([
    import("../demo/play.js"),
    import("./configure.js"),
    import("../server/sidecar.js"),
  ]);
  const files = demoFiles(folder, CONTRACT);
  const start = async (given: ProcessFlags) => {
    const sidecar = new Sidecar(await configure({ ...given, config: files.config }), false);
    return { sidecar, url: await sidecar.start() };
  };
  // A first look should not fail because another Weir has the usual port.
  const { sidecar, url } = await start(flags).catch((error: unknown) =>
    flags.port === undefined ? start({ ...flags, port: "0" }) : Promise.reject(error),
  );

  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop.abort());
  const totals = sidecar.routes[0]?.totals ?? {};
  const playing = play({ files, url, totals, seconds, signal: stop.signal }).finally(() => sidecar.stop());
  await Promise.all([playing, sidecar.run().finally(() => stop.abort())]);
}
