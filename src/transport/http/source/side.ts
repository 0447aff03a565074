import type { z } from "zod";
import { WeirError } from "../../../errors/weir-error.js";
import type { Source } from "../../ports.js";
import type { Endpoint, Side } from "../../transport.js";
import { addressFault, credentialsOf } from "../address.js";
import { identityOf } from "./identity.js";
import type { SourceOptions } from "./options.js";

export function sourceSide(options: z.ZodType<SourceOptions>): Side<Source, SourceOptions, unknown> {
  return {
    options,
    valuesOnly: true,
    extent: (endpoint) => (endpoint.options.incremental ? "incremental" : "whole"),
    identity: identityOf,
    refusal: (endpoint) => addressFault(endpoint.scheme, endpoint.target) ?? doubleSignIn(endpoint),
    create: async (endpoint, context) => new (await import("./source.js")).HttpSource(endpoint, context),
    async look(endpoint, context, { last, since }) {
      if (since !== undefined) {
        const remedy = "Use --last, which takes its first records.";
        throw new WeirError(
          "invalid_config",
          `--since does not apply: ${endpoint.address} has no timestamps. ${remedy}`,
        );
      }
      const { HttpSource } = await import("./source.js");
      return new HttpSource(endpoint, { ...context, watermark: undefined }, { most: last });
    },
    diagnose: async (endpoint, context) => (await import("./diagnose.js")).diagnose(endpoint, context),
  };
}

function doubleSignIn({
  scheme,
  target,
  options: { auth, headers },
}: Endpoint<SourceOptions>): string | undefined {
  if (auth === undefined || auth.type === "api_key") return undefined;
  if (credentialsOf(new URL(`${scheme}:${target}`))) return "it has a user, and so takes no `auth`";
  const hasHeader = Object.keys(headers).some((name) => name.toLowerCase() === "authorization");
  return hasHeader ? "give `auth` or an Authorization header, not both" : undefined;
}
