import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import type { RouteReport } from "../api/shapes/routes.js";
import { decodeText } from "../document/text.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import { describeBreach } from "../quality/describe-breach.js";
import { fileError } from "../transport/file/file-error.js";
import { type DefineCommand, say } from "./command.js";
import { addFlag } from "./flags.js";

const TIMEOUT_MS = 10_000;

interface Flags {
  readonly port?: string;
  readonly tokenFile?: string;
  readonly json?: boolean;
  readonly drain?: boolean;
  readonly partition?: string;
  readonly source?: string;
}

export const route: DefineCommand = (program) => {
  const group = program.command("route").description("steer the routes of a Weir that runs on this machine");
  const add = (name: string, description: string): Command =>
    addFlag(
      group.command(name).description(description),
      "--port <port>",
      "the port of its metrics (default: 9464)",
    ).option("--token-file <file>", "a file that holds the API's token (default: WEIR_API_TOKEN)");

  add("status", "show each route's state, and what blocks it")
    .argument("[route]", "only this route")
    .option("--json", "print JSON")
    .action(async (name: string | undefined, flags: Flags) => {
      const { routes } = await ask<{ routes: RouteReport[] }>("GET", "", flags);
      const chosen = routes.filter((each) => name === undefined || each.name === name);
      if (chosen.length === 0) throw new WeirError("not_found", `there is no route named "${name}".`);
      if (flags.json) say(JSON.stringify({ routes: chosen }));
      else chosen.forEach(show);
    });

  add("pause", "finish the batches in flight, and take no more")
    .argument("<route>")
    .action(async (name: string, flags: Flags) =>
      show(await ask("POST", `/${encodeURIComponent(name)}/pause`, flags)),
    );

  add("resume", "go on after a pause or a halt")
    .argument("<route>")
    .option("--drain", "let the backlog through without pausing for its breaches")
    .action(async (name: string, flags: Flags) => {
      const query = flags.drain ? "?drain=true" : "";
      show(await ask("POST", `/${encodeURIComponent(name)}/resume${query}`, flags));
    });

  add("drain", "stop every route but those that listen, and leave the process running").action(
    async (flags: Flags) => {
      // It takes as long as the batches in flight do, which the sidecar's shutdown_timeout bounds.
      (await ask<{ routes: RouteReport[] }>("POST", "/drain", flags, null)).routes.forEach(show);
    },
  );

  add("skip", "dead-letter the one message that blocks a partition")
    .argument("<route>")
    .option("--partition <number>", "which, if several are blocked")
    .option("--source <address>", "which topic's, if the route reads several")
    .action(async (name: string, flags: Flags) => {
      const query = new URLSearchParams();
      for (const key of ["partition", "source"] as const)
        if (flags[key] !== undefined) query.set(key, flags[key]);
      const path = `/${encodeURIComponent(name)}/skip?${query}`;
      say(`skipping ${(await ask<{ skipped: { place: string } }>("POST", path, flags)).skipped.place}`);
    });
};

function show({ name, state, cause, mode, messages, blocked, quality }: RouteReport): void {
  const counts = Object.entries(messages).flatMap(([kind, count]) => (count > 0 ? `${count} ${kind}` : []));
  say(`${name}  ${state}  ${mode}  ${counts.join(", ") || "no messages yet"}`);
  if (cause !== undefined && !blocked.some((blockage) => blockage.cause === cause)) say(`  ${cause}`);
  for (const blockage of blocked)
    say(`  blocked at ${blockage.place} since ${blockage.since}: ${blockage.cause}`);
  for (const { contract, draining, breaches } of quality) {
    if (draining) say(`  draining: the backlog of ${contract} does not pause the route`);
    const lines = breaches.map((breach) => `${contract} is in breach: ${describeBreach(breach)}`);
    for (const line of lines) if (line !== cause) say(`  ${line}`);
  }
}

/** No flag takes the token itself, since any user of the machine can read a command line. */
async function tokenOf(file: string | undefined): Promise<string> {
  const read = (path: string) =>
    readFile(path).catch((error: unknown) => {
      throw fileError("read", path, error);
    });
  const token = (
    file === undefined ? (process.env.WEIR_API_TOKEN ?? "") : decodeText(await read(file)).text
  ).trim();
  // fetch would quote it in its error.
  if (/^[!-~]*$/.test(token)) return token;
  throw new WeirError(
    "invalid_config",
    `${file ?? "WEIR_API_TOKEN"} must hold one token, in printable ASCII without spaces.`,
  );
}

async function ask<Answer>(
  method: string,
  path: string,
  { port = "9464", tokenFile }: Flags,
  signal: AbortSignal | null = AbortSignal.timeout(TIMEOUT_MS),
): Promise<Answer> {
  if (!/^\d{1,5}$/.test(port)) throw new WeirError("invalid_config", "--port must be a number.");
  const address = `127.0.0.1:${port}`;
  const token = await tokenOf(tokenFile);
  let status: number;
  let body: { detail?: string };
  try {
    const response = await fetch(`http://${address}/api/v1/routes${path}`, {
      method,
      signal,
      headers: token ? { authorization: `Bearer ${token}` } : {},
    });
    [status, body] = [response.status, (await response.json()) as object];
  } catch (error) {
    const cause =
      error instanceof SyntaxError ? "something else does" : messageOf((error as Error).cause ?? error);
    throw new WeirError("unavailable", `no Weir answers on ${address} (${cause}). Is --port right?`);
  }
  if (status === 401) {
    const cause = token ? "does not know this token" : "needs a token";
    throw new WeirError(
      "authentication_failed",
      `the Weir on ${address} ${cause}. Set WEIR_API_TOKEN, or give --token-file.`,
    );
  }
  if (status !== 200) throw new WeirError("invalid_input", body.detail ?? `${address} answered ${status}`);
  return body as Answer;
}
