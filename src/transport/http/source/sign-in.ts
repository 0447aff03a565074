import { WeirError } from "../../../errors/weir-error.js";
import { tokenProvider } from "../../kafka/tokens/index.js";
import { credentialsOf } from "../address.js";
import { percentDecoded } from "../percent.js";
import { basicAuthorization, fixedHeaders } from "../request-headers.js";
import { isCredentialName } from "./identity.js";
import type { SourceOptions } from "./options.js";
import { type Request, withQuery } from "./request.js";

/** Wide, since a wrong guess only keeps a value from another origin. */
const MAY_BE_SECRET = /key|token|secret|passw|auth|cookie|sig/i;
/** A shorter one would be found in any URL by chance. */
const SHORTEST_SECRET = 6;

/** The credentials of a source, which are for the origin of its address alone. */
export class SignIn {
  readonly origin: string;
  readonly #options: SourceOptions;
  readonly #folder: string;
  readonly #headers: Map<string, string>;
  readonly #params: Map<string, string>;
  readonly #secrets: string[];
  #tokens: (() => Promise<{ value: string }>) | undefined;
  #token: string | undefined;

  constructor(address: URL, options: SourceOptions, folder: string) {
    const { auth, headers, query } = options;
    this.origin = address.origin;
    this.#options = options;
    this.#folder = folder;
    this.#headers = fixedHeaders(address, headers);
    const given = withQuery(address, new Map(Object.entries(query))).searchParams;
    this.#params = new Map(
      [...given].filter(([name]) => isCredentialName(name) || /^(key|token)$/i.test(name)),
    );
    const { token = "", username = "", password = "" } = auth ?? {};
    if (auth?.type === "bearer")
      this.#headers.set("authorization", `Bearer ${token.replace(/^Bearer +/i, "")}`);
    else if (auth?.type === "basic")
      this.#headers.set("authorization", basicAuthorization(`${username}:${password}`));
    else if (auth?.param !== undefined) this.#params.set(auth.param, token);
    else if (auth?.type === "api_key") this.#headers.set((auth.header ?? "x-api-key").toLowerCase(), token);
    const suspects = [...this.#headers, ...given].filter(([name]) => MAY_BE_SECRET.test(name));
    const [user = "", ...rest] = credentialsOf(address)?.split(":") ?? [];
    this.#secrets = [token, password || username, rest.join(":") || user]
      .concat(suspects.map(([, value]) => value.replace(/^\w+ /, "")))
      .filter((secret) => secret.length >= SHORTEST_SECRET);
    this.renew();
  }

  get hasCredentials(): boolean {
    return this.#options.auth !== undefined || this.#headers.has("authorization") || this.#secrets.length > 0;
  }

  /** Drops the token in hand. False if there is no other to be had. */
  renew(): boolean {
    const { auth, timeout } = this.#options;
    if (auth?.type !== "oauth") return false;
    this.#tokens = tokenProvider({ ...auth, mechanism: "oauthbearer", timeout }, this.#folder);
    return true;
  }

  /** For a request to `origin`. */
  async signed(url: URL): Promise<{ url: URL; headers: Record<string, string> }> {
    this.#token = (await this.#tokens?.())?.value;
    const bearer = this.#token && { authorization: `Bearer ${this.#token}` };
    // A server's own links often leave the key out, or mask it.
    const { param } = this.#options.auth ?? {};
    const missing = [...this.#params].filter(([name]) => name === param || !url.searchParams.has(name));
    return {
      url: withQuery(url, new Map(missing)),
      headers: { ...Object.fromEntries(this.#headers), ...bearer },
    };
  }

  /** For a request to any other, which gets none of the headers either. Throws if it would still tell a secret. */
  unsigned({ url, body }: Request): { url: URL; headers: Record<string, string> } {
    const refusal = (why: string) =>
      new WeirError(
        "permission_denied",
        `the server points to another origin, ${url.origin}, ${why}. If that is the API's address, use it`,
      );
    const secrets = [...this.#secrets, ...(this.#token ? [this.#token] : [])];
    const once = percentDecoded(url.href).toString("latin1");
    const spellings = [url.href, once, percentDecoded(once).toString(), ...url.searchParams.values()];
    const { param, token } = this.#options.auth ?? {};
    const hasKey = param !== undefined && url.searchParams.getAll(param).includes(token ?? "");
    if (hasKey || secrets.some((secret) => spellings.some((text) => text.includes(secret))))
      throw refusal("with a credential in the URL");
    if (body) throw refusal("which is not given the request's body");
    return { url: withQuery(url, new Map()), headers: { "user-agent": "weir" } };
  }
}
