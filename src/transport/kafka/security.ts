import { readTls } from "../tls.js";
import type { ConnectionOptions } from "./options.js";
import { type Token, tokenProvider } from "./tokens/index.js";
import { readSecretFile } from "./tokens/secret-file.js";
import type { ConnectionSettings } from "./workarounds/connection.js";
import type { Sasl } from "./workarounds/kafkajs.js";
import { Writer } from "./workarounds/wire.js";

export function connectionSettings(options: ConnectionOptions, folder: string): ConnectionSettings {
  const { tls } = options;
  return {
    clientId: options.client_id,
    connectTimeoutMs: options.connect_timeout,
    requestTimeoutMs: options.request_timeout,
    tls: () => (tls === false ? undefined : readTls(tls === true ? {} : tls, folder)),
    sasl: credentials(options.sasl, folder),
  };
}

function credentials(sasl: ConnectionOptions["sasl"], folder: string): () => Promise<Sasl | undefined> {
  if (sasl === undefined) return async () => undefined;
  if (sasl.mechanism === "oauthbearer" || sasl.mechanism === "aws-msk-iam") {
    const nextToken = tokenProvider(sasl, folder);
    return async () => bearer(await nextToken());
  }
  const { mechanism, username, password, password_file: file = "" } = sasl;
  return async () => ({
    mechanism,
    username,
    password: password ?? (await readSecretFile("password_file", file, folder)),
  });
}

/** RFC 7628. A refusal comes as a challenge, which kafkajs's own OAUTHBEARER takes for a success. */
function bearer({ value, extensions = {} }: Token): Sasl {
  const fields = [`auth=Bearer ${value}`, ...Object.entries(extensions).map((pair) => pair.join("="))];
  const greeting = new Writer().bytes(Buffer.from(`n,,\x01${fields.join("\x01")}\x01\x01`)).finish();
  const response = {
    decode: async (sized: Buffer) => sized.subarray(4),
    parse: async (bytes: Buffer) => bytes,
  };
  return {
    mechanism: "oauthbearer",
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate() {
        const challenge = (
          await saslAuthenticate({ request: { encode: async () => greeting }, response })
        ).toString();
        // MSK sends a greeting of its own on success.
        const status = /"status"\s*:\s*"([\w-]+)"/.exec(challenge)?.[1];
        if (status !== undefined) throw new Error(`the token was not accepted (${status})`);
      },
    }),
  };
}
