const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.]*(?:e[+-]?\d+)?/gi;

const digitsOf = (number: string): string => number.replace(/e.*|[-.]/gi, "").replace(/^0+|0+$/g, "");

/** Keywords as someone typed them, or what is wrong with them. */
export function readConstraints(text: string): Record<string, unknown> | undefined | string {
  if (text.trim() === "") return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    return `The constraints are not JSON: ${(error as Error).message}.`;
  }
  if (typeof value !== "object" || value === null || Array.isArray(value))
    return 'The constraints must be an object of JSON Schema keywords, as { "type": "string" }.';
  const rounded = text
    .match(STRING_OR_NUMBER)
    ?.find((token) => !token.startsWith('"') && digitsOf(token) !== digitsOf(String(Number(token))));
  return rounded ? `${rounded} has more digits than a concept keeps.` : (value as Record<string, unknown>);
}
