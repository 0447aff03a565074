import { z } from "zod";
import { oauthOptions } from "../transport/kafka/tokens/options.js";
import { tlsOptions } from "../transport/tls.js";
import { timeout } from "../value/duration.js";

const text = z.string().min(1, "must not be empty");

const url = z.string().refine((given) => {
  const parsed = URL.canParse(given) ? new URL(given) : undefined;
  return /^https?:$/.test(parsed?.protocol ?? "") && !/[@?#]/.test(given);
}, "must be an http or https URL with no user, password or query in it");

export const registryOptions = z
  .strictObject({
    url: url.describe("The registry's address, with any path before `/schemas`."),
    username: text.optional().describe("For basic sign-in, such as a Confluent Cloud API key."),
    password: text.optional().describe("The password of `username`."),
    password_file: text.optional().describe("A file that holds the password, read for each request."),
    token: z
      .string()
      .regex(/^[!-~]+$/, "must be one token and nothing else")
      .optional()
      .describe("A bearer token that does not change."),
    oauth: oauthOptions
      .optional()
      .describe("Bearer tokens from a file or an OAuth endpoint, written as Kafka's `sasl` is."),
    tls: tlsOptions.optional().describe("Certificates for an https address."),
    timeout: timeout.prefault("10s").describe("How long to wait for one answer."),
    refresh: timeout.prefault("1m").describe("How often a contract's subject is asked for a new version."),
    ignore_rules: z
      .array(text)
      .default([])
      .describe("The names of rules in a subject that Weir is to leave unenforced."),
  })
  .superRefine(({ url, username, password, password_file, token, oauth, tls }, context) => {
    const refuse = (message: string, ...path: string[]) =>
      context.addIssue({ code: "custom", path, message });
    const given = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;
    if (given(username, token, oauth) > 1) refuse("takes one of username, token and oauth");
    if (given(username) !== given(password, password_file)) {
      refuse("takes a username together with either password or password_file");
    }
    if (tls && !/^https:/i.test(url)) refuse("needs an https url", "tls");
  });

export type RegistryOptions = z.infer<typeof registryOptions>;
