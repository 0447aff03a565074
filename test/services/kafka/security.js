import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeCertificates } from "../certificates.js";

/** By the name of the cluster's property that holds their addresses. */
export const SECURE_LISTENERS = { tls: "SSL", mtls: "SSL", sasl: "SASL_PLAINTEXT", sasltls: "SASL_SSL" };

/** `weir` may do anything; `limited` may do only what an ACL allows. */
export const USERS = {
  weir: { username: "weir", password: "weir-test-password" },
  limited: { username: "limited", password: "limited-test-password" },
};

const SCRAM = ["SCRAM-SHA-256", "SCRAM-SHA-512"];
const login = (module, options = "") => `org.apache.kafka.common.security.${module} required ${options};`;

/** What a secure cluster adds: certificates, broker settings, and arguments for formatting its storage. */
export function setUpSecurity(folder) {
  const certificates = makeCertificates(folder);
  const keyStore = join(folder, "key-store.pem");
  writeFileSync(keyStore, readFileSync(certificates.server.key) + readFileSync(certificates.server.cert));

  const users = Object.values(USERS);
  const passwords = users.map(({ username, password }) => `user_${username}="${password}"`).join(" ");
  const logins = {
    PLAIN: login("plain.PlainLoginModule", passwords),
    ...Object.fromEntries(SCRAM.map((mechanism) => [mechanism, login("scram.ScramLoginModule")])),
    // With no handler named, Kafka takes unsigned JWTs, and checks their subject and expiry.
    OAUTHBEARER: login("oauthbearer.OAuthBearerLoginModule", 'unsecuredLoginStringClaim_sub="broker"'),
  };
  const settings = {
    "ssl.keystore.type": "PEM",
    "ssl.keystore.location": keyStore,
    "ssl.truststore.type": "PEM",
    "ssl.truststore.location": certificates.ca,
    "listener.name.mtls.ssl.client.auth": "required",
    "ssl.principal.mapping.rules": "RULE:^CN=(.*)$/$1/,DEFAULT",
    "sasl.enabled.mechanisms": Object.keys(logins).join(","),
    // A session ends after this long, or when its token expires, unless the client signs in again.
    "connections.max.reauth.ms": 15_000,
    "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
    "super.users": "User:ANONYMOUS;User:weir",
  };
  for (const listener of ["sasl", "sasltls"]) {
    for (const [mechanism, config] of Object.entries(logins)) {
      settings[`listener.name.${listener}.${mechanism.toLowerCase()}.sasl.jaas.config`] = config;
    }
  }
  const formatArguments = users.flatMap(({ username, password }) =>
    SCRAM.flatMap((mechanism) => ["--add-scram", `${mechanism}=[name=${username},password=${password}]`]),
  );
  return { certificates, settings, formatArguments };
}
