/** The next minor version of the same major that is not taken. */
export function nextVersion(version: string, taken: readonly string[]): string {
  const [major] = version.split(".");
  const minors = [version, ...taken]
    .filter((each) => each.startsWith(`${major}.`))
    .map((each) => Number(each.split(".")[1]));
  return `${major}.${Math.max(...minors) + 1}.0`;
}

/** Changes the contract's own `version`, which is the least indented. A text without one stays as it is. */
export function withVersion(source: string, from: string, to: string): string {
  const lines = [...source.matchAll(/^([ \t]*)(["']?version["']?[ \t]*:[ \t]*["']?)([^\s"',]+)/gm)];
  const [own] = lines.filter((line) => line[3] === from).sort((a, b) => `${a[1]}`.length - `${b[1]}`.length);
  if (own === undefined) return source;
  return source.slice(0, own.index) + own[1] + own[2] + to + source.slice(own.index + own[0].length);
}
