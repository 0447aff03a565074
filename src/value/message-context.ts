/** Names may repeat, and their order is kept. */
export type Header = readonly [name: string, value: Buffer | null];

/** What rules can read beside the value. Either may be decoded on first use, so read only what is needed. */
export interface MessageContext {
  readonly key: Buffer | null;
  readonly headers: readonly Header[];
}

/** The last value under a name, as Kafka's own clients read a repeated header. */
export function headerText(headers: readonly Header[], name: string): string | undefined {
  for (let index = headers.length - 1; index >= 0; index--) {
    const header = headers[index];
    if (header?.[0] === name) return header[1]?.toString();
  }
  return undefined;
}
