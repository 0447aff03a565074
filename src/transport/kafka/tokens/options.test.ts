import { expect, test } from "vitest";
import { z } from "zod";
import { mskOptions, oauthOptions } from "./options.js";

const sasl = z.discriminatedUnion("mechanism", [oauthOptions, mskOptions]);
const file = { mechanism: "oauthbearer", token_file: "token" };
const oauth = {
  mechanism: "oauthbearer",
  token_url: "https://example.com/t",
  client_id: "a",
  client_secret: "b",
};
const msk = { mechanism: "aws-msk-iam", region: "us-gov-west-1" };
const URL_RULE = "token_url: must be an http or https URL with no user or password in it";
const NAME_RULE = 'an extension\'s name has only letters, and is not "auth"';

test.each([oauth, file, msk])("accepts %j, with a time-out of 10 s", (options) => {
  expect(sasl.parse(options)).toEqual({ ...options, timeout: 10_000 });
});

test.each([
  [{ mechanism: "oauthbearer" }, ": oauthbearer needs token_url or token_file"],
  [{ ...oauth, client_id: undefined }, ": token_url needs client_id"],
  [
    { ...oauth, client_secret: undefined },
    ": token_url needs client_secret, client_secret_file or a certificate in tls",
  ],
  [{ ...oauth, client_secret: "" }, "client_secret: must not be empty"],
  [{ ...oauth, client_secret_file: "f" }, ": give client_secret or client_secret_file, not both"],
  [{ ...oauth, token_url: "example.com/t" }, URL_RULE],
  [{ ...oauth, token_url: "ftp://example.com/t" }, URL_RULE],
  [{ ...oauth, token_url: "https://a:b@example.com/t" }, URL_RULE],
  [{ ...oauth, token_url: "http://example.com/t", tls: {} }, "tls: has no use unless token_url is https"],
  [{ ...file, scope: "kafka" }, "scope: has no use with token_file"],
  [{ ...file, extensions: { auth: "x" } }, `extensions.auth: ${NAME_RULE}`],
  [{ ...file, extensions: { logical_cluster: "x" } }, `extensions.logical_cluster: ${NAME_RULE}`],
  [{ ...file, extensions: { pool: "a\x01b" } }, "extensions.pool: must be printable ASCII, and not empty"],
  [{ ...msk, region: "eu-west-1a" }, "region: must be an AWS region, such as eu-west-1"],
  [
    { ...msk, profile: "p", role_arn: "r" },
    ": give profile or role_arn, not both. A profile can name a role of its own",
  ],
  [{ ...msk, role_session_name: "s" }, "role_session_name: has no use without role_arn"],
])("refuses %j", (options, problem) => {
  const issues = sasl.safeParse(options).error?.issues;
  expect(issues?.map(({ path, message }) => `${path.join(".")}: ${message}`)).toEqual([problem]);
});
