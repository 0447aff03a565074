import type { DefineCommand } from "./command.js";
import { addAddressFlags, addConfigFlags, addFlag, type ConfigFlags } from "./flags.js";

export const run: DefineCommand = (program, finish) => {
  const command = addAddressFlags(addConfigFlags(program.command("run").description("run the routes")));
  addFlag(command, "--until-idle", "exit once the sources are drained");
  addFlag(command, "--log-level <level>", "info, warn, error or silent");

  command.action(async (flags: ConfigFlags & { untilIdle?: boolean }) => {
    // As process 1 in a container it would ignore a signal that has no handler, such as one during a slow start.
    let stop = (): void => process.exit(0);
    let reload = (): void => {};
    process
      .on("SIGTERM", () => stop())
      .on("SIGINT", () => stop())
      .on("SIGHUP", () => reload());

    const [{ configure }, { Sidecar }] = await Promise.all([
      import("./configure.js"),
      import("../server/sidecar.js"),
    ]);
    const sidecar = new Sidecar(await configure(flags), flags.untilIdle ?? false);
    stop = () => sidecar.stop();
    reload = () => sidecar.reload();
    await sidecar.start();
    finish((await sidecar.run()) === "halted" ? 1 : 0);
  });
};
