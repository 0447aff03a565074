// Tells a credential by its name or its place, for what is printed, stored or served.

export const MASK = "REDACTED";

const SECRET_WORD =
  /pass(word|wd|phrase)|secret|token|credential|signature|authori[sz]ation|cookie|bearer|(api|access|private|account|subscription|license|app|auth) ?key|\b(auth|pass|pwd|sig|jwt|otp|session)\b/;

/** Whether a parameter, a key or a header of this name is likely to hold a credential. */
export function isSecretName(name: string): boolean {
  const words = name.replace(/([a-z\d])([A-Z])/g, "$1 $2").replace(/[^A-Za-z\d]+/g, " ");
  return SECRET_WORD.test(words.toLowerCase());
}

/** In a URL's query these are credentials too, while a table's `key` is not. */
export const isSecretInQuery = (name: string): boolean => isSecretName(name) || /^(key|code)$/i.test(name);

const USER = /(?:\$\{[^}]*\}|[^\s/?#:$]|\$(?!\{))*/.source;
const ESCAPED = /(?:\$\{[^}]*\}|[^\s/?#$]|\$(?!\{))*/.source;
/** With a bare `/`, `?` or `#`. Such an address is refused, and still shown. */
const UNESCAPED = /(?!\d+[/?#])\S*/.source;
const CREDENTIALS = new RegExp(`://(?:(${USER}:)(${ESCAPED}|${UNESCAPED})|(${USER}))@`, "g");

/**
 * Masks the credentials of each URL in a text: its password, a user without one, which is often a token, and
 * secrets in its query. `mask` is given each, and gives what stands in its place.
 */
export function maskUrls(text: string, mask: (secret: string) => string = () => MASK): string {
  return text
    .replace(
      CREDENTIALS,
      (_, user = "", password?: string, token = "") => `://${user}${mask(password ?? token)}@`,
    )
    .replace(
      /([?&;])([\w.%[\]-]{1,100})=([^\s&#=][^\s&#]*)/g,
      (whole, sign: string, name: string, value: string) =>
        isSecretInQuery(name) ? `${sign}${name}=${mask(value)}` : whole,
    );
}

/** The longest first, as one may hold another. */
export const maskEach = (text: string, secrets: readonly string[]): string =>
  secrets
    .toSorted((a, b) => b.length - a.length)
    .reduce((left, secret) => left.replaceAll(secret, MASK), text);

export const maskParams = (params: Readonly<Record<string, string>>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(params).map(([name, value]) => [name, isSecretName(name) ? MASK : maskUrls(value)]),
  );

/** Shorter values, such as `none`, are settings. */
export const SHORTEST_VARIABLE = 8;

/** The values of variables that are named like credentials. One in a URL's path is told in no other way. */
export const secretsIn = (env: NodeJS.ProcessEnv): string[] =>
  Object.entries(env).flatMap(([name, value = ""]) => {
    const isSecret =
      /webhook/i.test(name) || (isSecretName(name) && !/^PWD$|_(FILE|DIR|URL|HOST)$/i.test(name));
    return isSecret && value.length >= SHORTEST_VARIABLE ? value : [];
  });
