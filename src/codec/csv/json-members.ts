const [QUOTE, BACKSLASH] = [0x22, 0x5c];

/** The keys of a valid JSON object, each with its value as written, so that a number keeps every digit. */
export function membersOf(json: string): Map<string, string> {
  const members = new Map<string, string>();
  let [depth, start, key] = [0, 0, ""];
  for (let at = 0; at < json.length; at++) {
    const sign = json[at];
    if (sign === '"') {
      for (at++; json.charCodeAt(at) !== QUOTE; at++) if (json.charCodeAt(at) === BACKSLASH) at++;
    } else if (sign === "{" || sign === "[") {
      if (depth++ === 0) start = at + 1;
    } else if (depth > 1) {
      if (sign === "}" || sign === "]") depth--;
    } else if (sign === ":") {
      key = JSON.parse(json.slice(start, at));
      start = at + 1;
    } else if (sign === "," || sign === "}") {
      const value = json.slice(start, at).trim();
      if (value !== "") members.set(key, value);
      start = at + 1;
    }
  }
  return members;
}
