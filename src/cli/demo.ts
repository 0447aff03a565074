import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Pace } from "../demo/pace.js";
import type { TargetFlags } from "../demo/targets.js";
import { WeirError } from "../errors/weir-error.js";
import { type DefineCommand, tell } from "./command.js";
import { addAddressFlags, addFlag, type ProcessFlags } from "./flags.js";

const CONTRACTS = fileURLToPath(new URL("../../contracts", import.meta.url));
const HIGHEST_RATE = 10_000;
const WEEK_IN_SECONDS = 604_800;

interface Flags extends ProcessFlags, Partial<TargetFlags> {
  readonly seconds?: string;
  readonly rate?: string;
  readonly phaseSeconds?: string;
}

export const demo: DefineCommand = (program) => {
  const command = program
    .command("demo")
    .description("watch a route work on generated orders; needs no broker");
  addAddressFlags(command)
    .option("--seconds <count>", "stop after this long (default: at Ctrl-C)")
    .option("--rate <count>", "orders a second (default: 50)")
    .option("--phase-seconds <count>", "how long each of the four phases of drift lasts (default: 6)")
    .optionsGroup("Only the orders, for a route that runs elsewhere:")
    // It has no variable: where WEIR_TO is set, made-up orders would go to a real route's consumers.
    .option("--to <address>", "where to send them; may be repeated", (to, all: string[] = []) => [
      ...all,
      to,
    ]);
  addFlag(command, "--brokers <list>", "Kafka brokers, as HOST:PORT,HOST:PORT");
  addFlag(command, "--create-topics", "create missing Kafka topics");
  addFlag(command, "--amqp-url <url>", "the RabbitMQ broker");

  command.action(async (flags: Flags) => {
    const seconds = numberOf("--seconds", flags.seconds, WEEK_IN_SECONDS);
    const pace = {
      rate: numberOf("--rate", flags.rate, HIGHEST_RATE) ?? 50,
      phaseSeconds: numberOf("--phase-seconds", flags.phaseSeconds, WEEK_IN_SECONDS) ?? 6,
    };
    if (flags.to !== undefined) return sendOrders({ ...flags, to: flags.to }, pace, seconds);

    const stray = ["brokers", "createTopics", "amqpUrl"].some(
      (key) => command.getOptionValueSource(key) === "cli",
    );
    if (stray) throw new WeirError("invalid_config", "--to is missing. Without it, the demo uses no broker.");
    const folder = temporaryFolder();
    try {
      await runDemo(folder, flags, pace, seconds);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
};

function numberOf(flag: string, given: string | undefined, most: number): number | undefined {
  if (given === undefined) return undefined;
  if (Number(given) > 0 && Number(given) <= most) return Number(given);
  throw new WeirError("invalid_config", `${flag} must be a number above 0, and at most ${most}.`);
}

function temporaryFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), "weir-demo-"));
  } catch (cause) {
    const how = "Set TMPDIR to a folder that can be written";
    throw new WeirError("invalid_config", `cannot write the demo's files in ${tmpdir()}. ${how}.`, { cause });
  }
}

function stopAfter(seconds: number | undefined): AbortController {
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop.abort());
  if (seconds !== undefined) setTimeout(() => stop.abort(), seconds * 1000);
  return stop;
}

async function sendOrders(flags: TargetFlags, pace: Pace, seconds: number | undefined): Promise<void> {
  const [{ resolveTargets }, { produce }] = await Promise.all([
    import("../demo/targets.js"),
    import("../demo/produce.js"),
  ]);
  await produce(resolveTargets(flags), { pace, stop: stopAfter(seconds), tell });
}

async function runDemo(
  folder: string,
  flags: ProcessFlags,
  pace: Pace,
  seconds: number | undefined,
): Promise<void> {
  const [{ demoFiles, play }, { firstRuns }, { seed }, { configure }, { Sidecar }] = await Promise.all([
    import("../demo/play.js"),
    import("../demo/pipeline.js"),
    import("../demo/seed.js"),
    import("./configure.js"),
    import("../server/sidecar.js"),
  ]);
  const files = demoFiles(folder, await seed(CONTRACTS));
  const start = async ({ host, port }: ProcessFlags) => {
    const sidecar = await Sidecar.create(await configure({ host, port, config: files.config }), false);
    return { sidecar, url: await sidecar.start() };
  };
  // A first look should not fail because another Weir has the usual port.
  const { sidecar, url } = await start(flags).catch((error: unknown) =>
    flags.port === undefined ? start({ ...flags, port: "0" }) : Promise.reject(error),
  );

  const stop = stopAfter(seconds);
  const totals = sidecar.routes[0]?.totals ?? {};
  const playing = play({ files, url, totals, pace, signal: stop.signal }).finally(() => sidecar.stop());
  const running = sidecar.pipelines && firstRuns(sidecar.pipelines, stop.signal);
  await Promise.all([playing, running, sidecar.run().finally(() => stop.abort())]);
}
