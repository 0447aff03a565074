/** A space or a control character would end the token early in the SASL message. */
export const isBearerToken = (value: unknown): value is string =>
  typeof value === "string" && /^[!-~]+$/.test(value);

/** The `exp` of a JWT, in milliseconds. The signature is for the broker to check. */
export function expiryOf(token: string): number | undefined {
  const { exp } = jsonFields(Buffer.from(token.split(".")[1] ?? "", "base64url").toString());
  return typeof exp === "number" ? exp * 1000 : undefined;
}

/** None, if the text is not a JSON object. The parser's error is dropped, because it quotes the text. */
export function jsonFields(text: string): Readonly<Record<string, unknown>> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
