import { z } from "zod";
import type { Answer, WeirServer } from "../catalog/weir-server.js";
import { STATUSES } from "../contract/format/contract-file.js";
import type { Submission } from "./jobs.js";
import type { Actor, Attempt, Publisher } from "./publisher.js";
import { type RefusalReason, refused, type Verdict } from "./verdict.js";

const REASONS = new Map<string, RefusalReason>([
  ["invalid_contract", "invalid"],
  ["against_policy", "policy"],
  ["incompatible", "incompatible"],
  ["conflict", "conflict"],
  ["forbidden", "forbidden"],
]);

const version = z.object({
  name: z.string(),
  version: z.string(),
  status: z.enum(STATUSES),
  sunset: z
    .string()
    .nullable()
    .transform((sunset) => sunset ?? undefined),
});
const objection = z.object({
  file: z.string().default("contract"),
  line: z.number().optional(),
  column: z.number().optional(),
  message: z.string(),
  details: z.array(z.string()).optional(),
});
const published = z.object({
  outcome: z.enum(["published", "moved", "unchanged"]),
  contract: version,
  warnings: z.array(objection).default([]),
});
const refusal = z.object({ code: z.string(), problems: z.array(objection) });

/** Publishes through a Weir server, whose policy holds, and for which the token says who acts. */
export class RemotePublisher implements Pick<Publisher, "publish" | "setStatus"> {
  readonly #server: WeirServer;

  constructor(server: WeirServer) {
    this.#server = server;
  }

  async publish(
    { bundle, name, standing }: Submission,
    _actor: Actor,
    { dryRun }: Attempt = {},
  ): Promise<Verdict> {
    const { entry: file, pointer } = bundle;
    const source = bundle.files.find(({ path }) => path === file)?.text;
    const files = bundle.files.filter(({ path }) => path !== file);
    const answer = await this.#server.ask("POST", "contracts", {
      source,
      file,
      files,
      pointer,
      name,
      standing,
      dryRun,
    });
    const { data } = published.safeParse(answer.body);
    return data
      ? { outcome: data.outcome, ...data.contract, warnings: data.warnings }
      : this.#refusalIn(answer);
  }

  async setStatus(
    name: string,
    number: string,
    wanted: Parameters<Publisher["setStatus"]>[2],
  ): Promise<Verdict> {
    const path = `contracts/${encodeURIComponent(name)}/versions/${encodeURIComponent(number)}/status`;
    const answer = await this.#server.ask("PUT", path, wanted);
    const { data } = version.safeParse(answer.body);
    return data ? { outcome: "moved", ...data, warnings: [] } : this.#refusalIn(answer);
  }

  #refusalIn(answer: Answer): Verdict {
    const { data } = refusal.safeParse(answer.body);
    const reason = data && REASONS.get(data.code);
    if (!data || !reason) throw this.#server.failureOf(answer);
    return refused(reason, data.problems);
  }
}
