import { maskEach, SHORTEST_VARIABLE, secretsIn } from "../../value/secrets.js";

/** Undefined unless every part of the address is where its author meant it to be. */
export function readAddress(scheme: string, target: string): URL | undefined {
  // A bare "/", "?" or "#" in a password makes a host of the user's name, and a path of the password.
  if (!/^\/\/[^/\\\s][^\s]*$/.test(target) || /^\/\/[^/?#\\]*[/?#\\].*@/.test(target)) return undefined;
  try {
    const url = new URL(`${scheme}:${target}`);
    credentialsOf(url);
    return url;
  } catch {
    return undefined;
  }
}

export function addressFault(scheme: string, target: string): string | undefined {
  return readAddress(scheme, target) === undefined
    ? `must be ${scheme}://HOST/PATH, with special characters in a password, and "@" in a path or query, percent-encoded`
    : undefined;
}

/** `USER:PASSWORD`, if the URL has them. */
export function credentialsOf({ username, password }: URL): string | undefined {
  return username === "" && password === "" ? undefined : decodeURIComponent(`${username}:${password}`);
}

/** Without user, password or query, where tokens are often put, and without a credential's variable in its path. */
export function printableAddress(scheme: string, target: string): string {
  const url = readAddress(scheme, target);
  if (url === undefined) return `${scheme}://…`;
  const secrets = secretsIn(process.env)
    .map(asInPath)
    .filter((secret) => secret.length >= SHORTEST_VARIABLE);
  return url.origin + maskEach(url.pathname, secrets);
}

/** What a URL's path has of a value. Of one that is a whole URL, such as a webhook's, that is its own path. */
function asInPath(value: string): string {
  const whole =
    /^https?:\/\//i.test(value) && URL.canParse(value) ? value : `http://host/${value.replace(/^\//, "")}`;
  return new URL(whole).pathname.slice(1);
}
