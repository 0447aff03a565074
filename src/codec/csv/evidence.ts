/** What a file shows of a question that one cell cannot always answer: the decimal mark, or the order of dates. */
export class Evidence<Answer extends string> {
  /** By column, the first line that can be read with only that answer. */
  readonly #lines = new Map<number, Map<Answer, number>>();

  add(column: number, answer: Answer, line: number): void {
    const lines = this.#lines.get(column);
    if (lines === undefined) this.#lines.set(column, new Map([[answer, line]]));
    else if (!lines.has(answer)) lines.set(answer, line);
  }

  in(column: number): ReadonlyMap<Answer, number> | undefined {
    return this.#lines.get(column);
  }

  /** The column's own answers, or else those of the other columns. More than one is a contradiction. */
  for(column: number): ReadonlyMap<Answer, number> {
    return this.#lines.get(column) ?? new Map([...this.#lines.values()].flatMap((lines) => [...lines]));
  }
}
