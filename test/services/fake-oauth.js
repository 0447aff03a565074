import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { text } from "node:stream/consumers";

/** A JWT with no signature, which the secure cluster accepts. `subject` is the Kafka user. */
export function unsignedJwt({ subject = "weir", lifetimeSeconds = 3600, now = Date.now(), ...claims } = {}) {
  const part = (fields) => Buffer.from(JSON.stringify(fields)).toString("base64url");
  const times = { iat: Math.floor(now / 1000), exp: now / 1000 + lifetimeSeconds };
  return `${part({ alg: "none" })}.${part({ sub: subject, ...times, ...claims })}.`;
}

/**
 * A fake OAuth token endpoint, which grants unsigned JWTs for client credentials as RFC 6749 describes.
 * A token's subject is the client's id. A test may set `lifetimeSeconds`, `clientSecret` and `answer` at any time.
 *
 * @param {object} [options]
 * @param {object} [options.certificates] From `makeCertificates`: serves HTTPS.
 * @param {boolean} [options.mutualTls] Knows the client by its certificate, in place of a secret.
 */
export async function startFakeOauth(options = {}) {
  const { clientId = "weir", clientSecret = "fake-client-secret", lifetimeSeconds = 3600 } = options;
  const { certificates, mutualTls = false, now = Date.now } = options;
  const fake = {
    clientId,
    clientSecret,
    lifetimeSeconds,
    /** How many requests have come, granted or not. */
    requests: 0,
    /** `{ form, authorization }` */
    lastRequest: undefined,
    /** A function of the response, which answers in the endpoint's place while it is set. */
    answer: undefined,
  };

  function grant({ form, authorization }) {
    const basic = /^Basic (.+)/.exec(authorization ?? "")?.[1];
    const [id, secret] = basic
      ? atob(basic).split(":").map(formDecode)
      : [form.client_id, form.client_secret];
    if (id !== fake.clientId || (!mutualTls && secret !== fake.clientSecret)) {
      // Quoting the secret lets tests show that it goes no further.
      return [401, { error: "invalid_client", error_description: `no client has the secret ${secret}` }];
    }
    if (form.grant_type !== "client_credentials") return [400, { error: "unsupported_grant_type" }];
    const claims = {
      subject: id,
      lifetimeSeconds: fake.lifetimeSeconds,
      now: now(),
      jti: `${fake.requests}`,
    };
    return [
      200,
      { access_token: unsignedJwt(claims), token_type: "Bearer", expires_in: fake.lifetimeSeconds },
    ];
  }

  async function serve(request, response) {
    const form = Object.fromEntries(new URLSearchParams(await text(request).catch(() => "")));
    fake.requests++;
    fake.lastRequest = { form, authorization: request.headers.authorization };
    if (fake.answer) return fake.answer(response);
    const isForm = request.headers["content-type"] === "application/x-www-form-urlencoded";
    const [status, body] =
      request.method === "POST" && isForm ? grant(fake.lastRequest) : [400, { error: "invalid_request" }];
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  }

  const server = certificates ? createTlsServer(tlsOf(certificates, mutualTls), serve) : createServer(serve);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(fake, {
    url: `${certificates ? "https" : "http"}://127.0.0.1:${server.address().port}/token`,
    stop: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  });
}

const formDecode = (part) => new URLSearchParams(`part=${part}`).get("part");

function tlsOf({ server, ca }, requestCert) {
  return {
    cert: readFileSync(server.cert),
    key: readFileSync(server.key),
    ca: readFileSync(ca),
    requestCert,
  };
}
