import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type ConnectionOptions, createSecureContext } from "node:tls";
import { z } from "zod";
import { messageOf, WeirError } from "../errors/weir-error.js";

export const tlsOptions = z
  .strictObject({
    ca_file: z.string().optional().describe("PEM certificates to trust in place of the usual authorities."),
    cert_file: z.string().optional().describe("Weir's own PEM certificate, for mutual TLS."),
    key_file: z.string().optional().describe("The PEM private key of `cert_file`."),
    key_passphrase: z.string().optional().describe("The passphrase of `key_file`."),
    server_name: z.string().optional().describe("The name to expect in the server's certificate."),
  })
  .refine((tls) => (tls.cert_file === undefined) === (tls.key_file === undefined), {
    message: "cert_file and key_file go together",
  });
export type TlsOptions = z.infer<typeof tlsOptions>;

/** Reads the files anew on each call, so that a reconnection picks up a renewed certificate. */
export function readTls(options: TlsOptions, folder: string): ConnectionOptions {
  const read = (path: string | undefined): Buffer | undefined => {
    try {
      return path === undefined ? undefined : readFileSync(resolve(folder, path));
    } catch (cause) {
      throw new WeirError("invalid_config", `cannot read the TLS file ${path}: ${messageOf(cause)}`, {
        cause,
      });
    }
  };
  const files = {
    ca: read(options.ca_file),
    cert: read(options.cert_file),
    key: read(options.key_file),
    passphrase: options.key_passphrase,
  };
  try {
    createSecureContext(files);
  } catch (cause) {
    const message = `cannot use the TLS certificate ${options.cert_file} with the key ${options.key_file}`;
    throw new WeirError("invalid_config", `${message}: ${messageOf(cause)}`, { cause });
  }
  return options.server_name === undefined ? files : { ...files, servername: options.server_name };
}

/** Whether an error's text or code is that of a failed TLS handshake, which waiting will not mend. */
export function isTlsFailure(text: string): boolean {
  return /certificate|self[- ]signed|\bCERT_|ERR_TLS_|ERR_SSL_|SSL routines|alert (bad|unknown|handshake)/i.test(
    text,
  );
}
