import type { RouteConfig } from "../config/route-config.js";
import { messageOf } from "../errors/weir-error.js";
import type { Diagnosis, Role, TransportContext } from "../transport/transport.js";
import { counted, type DefineCommand, say, tell } from "./command.js";
import { addConfigFlags, type ConfigFlags } from "./flags.js";

export const doctor: DefineCommand = (program, finish) => {
  const command = program
    .command("doctor")
    .description("check connections, permissions, topics and queues; consumes nothing");
  addConfigFlags(command).action(async (flags: ConfigFlags) => {
    const [{ configure }, { judgesFor }] = await Promise.all([
      import("./configure.js"),
      import("../config/judges.js"),
    ]);
    const { config, catalog } = await configure(flags);
    judgesFor(config, catalog, Date.now());

    const all: Diagnosis[] = [];
    if (config.registry) {
      const diagnosis = await config.registry.client.diagnose();
      say(`schema_registry\n  ${diagnosis.status.padEnd(7)}  ${diagnosis.message}`);
      all.push(diagnosis);
    }
    for (const route of config.routes) {
      say(`route ${route.name}`);
      for (const [role, diagnosis] of await diagnose(route)) {
        say(`  ${diagnosis.status.padEnd(7)}  ${role.padEnd(4)}  ${diagnosis.message}`);
        all.push(diagnosis);
      }
    }
    const requests = new Set(all.flatMap(({ request }) => request ?? []));
    if (requests.size > 0) say(`\nTo request:\n${[...requests].map((request) => `  ${request}`).join("\n")}`);
    const count = (status: string): number => all.filter((diagnosis) => diagnosis.status === status).length;
    tell(
      `${counted(all.length, "check")}: ${count("failed")} failed, ${counted(count("warning"), "warning")}`,
    );
    finish(count("failed") > 0 ? 2 : 0);
  });
};

async function diagnose({ from, sinks, wiring }: RouteConfig): Promise<[Role, Diagnosis][]> {
  const ignore = (): void => {};
  const events = { outage: ignore, recovered: ignore, info: ignore, warning: ignore, lag: ignore };
  const parts = [{ ...from, role: "from" as const }, ...sinks].map(async ({ side, endpoint, role }) => {
    const context: TransportContext = {
      ...wiring.context,
      role,
      events,
      untilIdle: false,
      listen: () => ignore,
    };
    const found = await side
      .diagnose?.(endpoint, context)
      .catch((error: unknown): Diagnosis[] => [{ status: "failed", message: messageOf(error) }]);
    return (found ?? [{ status: "ok", message: `${endpoint.address} needs no connection` }]).map(
      (diagnosis): [Role, Diagnosis] => [role, diagnosis],
    );
  });
  const found = (await Promise.all(parts)).flat();
  return [...found, ...sizeWarnings(found)];
}

/** A message that fits its source but not its sink is dead-lettered, and its dead letter is larger still. */
function sizeWarnings(found: readonly [Role, Diagnosis][]): [Role, Diagnosis][] {
  const limitsOf = (role: Role) => found.flatMap(([each, { maxBytes }]) => (each === role && maxBytes) || []);
  const largest = Math.max(...limitsOf("from"));
  const fates = { to: "are dead-lettered", dlq: "lose their payload if they are dead-lettered" };
  return (["to", "dlq"] as const).flatMap((role) =>
    limitsOf(role)
      .filter((limit) => limit < largest)
      .map((limit): [Role, Diagnosis] => [
        role,
        {
          status: "warning",
          message: `the source takes ${largest} bytes, and messages over ${limit} ${fates[role]}`,
        },
      ]),
  );
}
