// What kafkajs, the broker and OpenSSL say of a refused connection, in words that name the cause.

import { WeirError } from "../../../errors/weir-error.js";
import { type BrokerAddress, nameOf } from "../options.js";

export function refusedSignIn(address: BrokerAddress, said: string): WeirError {
  const cause = /current SASL state/.test(said)
    ? "it takes no SASL on this port"
    : said.replace(/^.*authentication failed:? (during authentication due to )?/i, "");
  return new WeirError(
    "authentication_failed",
    `the Kafka broker ${nameOf(address)} refused the sign-in: ${cause}`,
  );
}

export function failedTls(address: BrokerAddress, said: string): WeirError {
  // An alert comes from the other side, so it is about Weir's certificate.
  const cause = /alert.*(certificate|unknown ca)/.test(said)
    ? "it wants a client certificate that it trusts. Check cert_file and key_file"
    : said;
  return new WeirError(
    "authentication_failed",
    `TLS with the Kafka broker ${nameOf(address)} failed: ${cause}`,
  );
}
