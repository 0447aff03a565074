import type { Catalog } from "../catalog/catalog.js";
import type { Config } from "../config/config.js";
import { WeirError } from "../errors/weir-error.js";
import type { Check } from "../pipeline/diagnose.js";
import type { Diagnosis, Role } from "../transport/transport.js";
import { counted, type DefineCommand, say, tell } from "./command.js";
import { addConfigFlags, type ConfigFlags } from "./flags.js";

export const doctor: DefineCommand = (program, finish) => {
  const command = program
    .command("doctor")
    .description("check each source and sink, with its connection and permissions; consumes nothing");
  addConfigFlags(command).action(async (flags: ConfigFlags) => {
    const [{ configure }, { judgesFor, loadContracts }, { diagnose }, { expectationsOf }, { sharesOf }] =
      await Promise.all([
        import("./configure.js"),
        import("../config/judges.js"),
        import("../pipeline/diagnose.js"),
        import("../route/expectations.js"),
        import("./parameters.js"),
      ]);
    const { config, catalog } = await configure(flags);
    const paramsOf = sharesOf(flags.param, config.pipelines);
    judgesFor(config, catalog, Date.now());

    const all: Diagnosis[] = [];
    const show = (diagnosis: Diagnosis, role?: Role): void => {
      say(`  ${diagnosis.status.padEnd(7)}  ${role ? `${role.padEnd(4)}  ` : ""}${diagnosis.message}`);
      all.push(diagnosis);
    };
    async function examine(config: Config, catalog: Catalog, heading?: string): Promise<void> {
      const judges = judgesFor(config, catalog, Date.now());
      for (const { name, wiring } of config.routes) {
        if (heading) say(`${heading} ${name}`);
        const judge = judges.get(name);
        const found = await diagnose(
          wiring,
          ["from", "to", "dlq"],
          judge ? expectationsOf(judge, Date.now()) : {},
        );
        for (const check of [...found, ...sizeWarnings(found)]) show(check, check.role);
      }
    }

    if (config.registry) {
      say("schema_registry");
      show(await config.registry.client.diagnose());
    }
    await examine(config, catalog, "route");
    for (const pipeline of config.pipelines) {
      say(`pipeline ${pipeline.name}`);
      const params = paramsOf(pipeline);
      const missing = [...pipeline.params].filter(
        ([name, each]) => each.default === undefined && !Object.hasOwn(params, name),
      );
      try {
        const one = pipeline.configure(config, { params, isCheck: true });
        const how = missing.map(([name]) => `--param ${name}=VALUE`).join(" ");
        if (missing.length > 0) show({ status: "warning", message: `not checked without ${how}` });
        else await examine(one, await loadContracts(one));
      } catch (error) {
        if (!(error instanceof WeirError)) throw error;
        for (const message of error.message.split("\n")) show({ status: "failed", message });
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

/** A message that fits its source but not its sink is dead-lettered, and its dead letter is larger still. */
function sizeWarnings(found: readonly Check[]): Check[] {
  const limitsOf = (role: Role) => found.flatMap((each) => (each.role === role && each.maxBytes) || []);
  const largest = Math.max(...limitsOf("from"));
  const fates = { to: "are dead-lettered", dlq: "lose their payload if they are dead-lettered" };
  return (["to", "dlq"] as const).flatMap((role) =>
    limitsOf(role)
      .filter((limit) => limit < largest)
      .map((limit): Check => {
        const message = `the source takes ${largest} bytes, and messages over ${limit} ${fates[role]}`;
        return { role, status: "warning", message };
      }),
  );
}
