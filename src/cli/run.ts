import { setFlagsFromString } from "node:v8";
import { WeirError } from "../errors/weir-error.js";
import type { DefineCommand } from "./command.js";
import { addAddressFlags, addConfigFlags, addFlag, type ConfigFlags } from "./flags.js";

export const run: DefineCommand = (program, finish) => {
  const command = addAddressFlags(addConfigFlags(program.command("run").description("run the routes")));
  addFlag(command, "--until-idle", "exit once the sources are drained");
  addFlag(command, "--log-level <level>", "info, warn, error or silent");

  command.action(async (flags: ConfigFlags & { untilIdle?: boolean }) => {
    // As process 1 in a container it would ignore a signal that has no handler, such as one during a slow start.
    let stop = (): void => process.exit(flags.untilIdle ? 2 : 0);
    let reload = (): void => {};
    process
      .on("SIGTERM", () => stop())
      .on("SIGINT", () => stop())
      .on("SIGHUP", () => reload());

    // V8 would let a busy heap grow to four times what is live before collecting it, and a sidecar's memory is capped.
    // Less costs CPU: at 30, full collections come twice as often as at 100, and a message costs a sixth more.
    setFlagsFromString("--heap-growing-percent=50");
    // After a backlog V8 takes batches for long-lived, and a route that keeps up would then need a full collection each second.
    setFlagsFromString("--no-allocation-site-pretenuring");

    const [{ configure }, { Sidecar }] = await Promise.all([
      import("./configure.js"),
      import("../server/sidecar.js"),
    ]);
    const sidecar = await Sidecar.create(await configure(flags), flags.untilIdle ?? false);
    let signalled = false;
    stop = () => {
      signalled = true;
      sidecar.stop();
    };
    reload = () => sidecar.reload();
    await sidecar.start();
    const result = await sidecar.run();
    // A job must not look complete.
    if (signalled && flags.untilIdle)
      throw new WeirError("unavailable", "stopped by a signal before the sources were drained");
    finish(result === "halted" ? 1 : 0);
  });
};
