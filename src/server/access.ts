// Who may use the API and the console.

import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { type Caller, LOCAL } from "../api/caller.js";
import { Refusal } from "../api/problem.js";
import { SHORTEST_TOKEN, TOKEN_CHARACTERS, type TokenOptions } from "../config/api-options.js";
import { WeirError } from "../errors/weir-error.js";

const LOOPBACK_PEER = /^(::1|(::ffff:)?127\.0\.0\.1)$/;
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;
const PROXY_HEADER = /^(forwarded$|via$|x-real-ip$|x-forwarded-|x-envoy-|l5d-)/;
const HOW_TO_OPEN = "Set WEIR_API_TOKEN or http.api.tokens";

type Request = Pick<IncomingMessage, "method" | "headers" | "httpVersion"> & {
  readonly socket: { readonly remoteAddress?: string | undefined };
};

/** What a request is for. */
export interface Target {
  /** The console's page, which a link on another site may lead to. */
  readonly isPage?: boolean | undefined;
  readonly steers?: boolean | undefined;
}

const digestOf = (secret: string): Buffer => createHash("sha256").update(secret).digest();

export class Access {
  readonly #tokens: readonly { readonly caller: Caller; readonly digest: Buffer }[];

  /** `adminToken` is WEIR_API_TOKEN. Throws a WeirError, which quotes no secret. */
  constructor(tokens: readonly TokenOptions[], adminToken = "") {
    const secret = adminToken.trim();
    if (adminToken !== "" && (secret.length < SHORTEST_TOKEN || !TOKEN_CHARACTERS.test(secret))) {
      const rule = `at least ${SHORTEST_TOKEN} printable ASCII characters, without spaces`;
      throw new WeirError("invalid_config", `WEIR_API_TOKEN must be ${rule}.`);
    }
    const named = tokens.map(({ token = "", sha256, ...caller }) => ({
      caller,
      digest: sha256 === undefined ? digestOf(token) : Buffer.from(sha256, "hex"),
    }));
    for (const [index, { caller, digest }] of named.entries()) {
      const first = named.slice(0, index).find((other) => other.digest.equals(digest));
      if (first) {
        const both = `${first.caller.name} and ${caller.name}`;
        throw new WeirError("invalid_config", `the tokens ${both} have the same secret. Give each its own.`);
      }
    }
    // The variable is also what `weir route` sends, and setting it for that must not widen a named token.
    const admin = { caller: { name: "admin", role: "write" } as const, digest: digestOf(secret) };
    const addsAdmin = secret !== "" && !named.some(({ digest }) => digest.equals(admin.digest));
    this.#tokens = addsAdmin ? [...named, admin] : named;
  }

  get hasTokens(): boolean {
    return this.#tokens.length > 0;
  }

  /** `onLoopback`: the port takes connections from this machine alone. */
  admit(request: Request, target: Target, onLoopback: boolean): Caller | Refusal {
    if (isFromAnotherSite(request, target))
      return new Refusal("forbidden", "another web site may not use this API");
    // A proxy or a mesh makes any caller come from loopback, so where there are tokens, no address is trusted.
    if (this.hasTokens) return this.#holderOf(secretIn(request.headers.authorization));
    if (!isLocal(request)) {
      const who = "only a caller on its own machine, at localhost and through no proxy";
      return new Refusal("forbidden", `this Weir has no tokens, so it answers ${who}. ${HOW_TO_OPEN}`);
    }
    if (onLoopback || target.steers) return LOCAL;
    return new Refusal(
      "forbidden",
      `this Weir serves beyond loopback, so this needs a token. ${HOW_TO_OPEN}`,
    );
  }

  #holderOf(secret: string | undefined): Caller | Refusal {
    if (secret === undefined) {
      const how = "Send it as Authorization: Bearer TOKEN, or in a browser as the password";
      return new Refusal("unauthorized", `this needs a token. ${how}`);
    }
    const given = digestOf(secret);
    // Digests have one length, and all are compared, so the time taken tells nothing of any secret.
    const [match] = this.#tokens.filter(({ digest }) => timingSafeEqual(digest, given));
    return match?.caller ?? new Refusal("unauthorized", "this token is not known");
  }
}

/** A browser sends it as the password of Basic authentication, under any name. */
function secretIn(authorization = ""): string | undefined {
  const [, scheme, value = ""] = /^(bearer|basic) +(\S+)$/i.exec(authorization) ?? [];
  if (scheme?.toLowerCase() !== "basic") return value || undefined;
  const pair = Buffer.from(value, "base64").toString();
  return pair.slice(pair.indexOf(":") + 1) || undefined;
}

/** A browser adds a token that it was given to any site's requests, and can reach loopback for any site. */
function isFromAnotherSite({ method, headers }: Request, { isPage }: Target): boolean {
  const { origin, host, "sec-fetch-site": site } = headers;
  if (isPage && method === "GET" && headers["sec-fetch-dest"] === "document") return false;
  // It is the browser's own verdict, and holds behind a proxy that rewrites Host.
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  return origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === host?.toLowerCase());
}

/** A name that was rebound to loopback shows in Host. nginx adds no header by default, but speaks HTTP/1.0. */
function isLocal({ socket, headers, httpVersion }: Request): boolean {
  const proxied = httpVersion === "1.0" || Object.keys(headers).some((name) => PROXY_HEADER.test(name));
  return !proxied && LOOPBACK_PEER.test(socket.remoteAddress ?? "") && LOOPBACK_HOST.test(headers.host ?? "");
}
