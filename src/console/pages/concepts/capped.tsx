import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../text/figures.js";

interface Props<Item> {
  readonly of: readonly Item[];
  readonly most: number;
  readonly class: string;
  readonly children: (item: Item) => ComponentChildren;
}

/** A list that shows its first items until it is asked for all. */
export function Capped<Item>({ of, most, class: kind, children }: Props<Item>) {
  const [whole, setWhole] = useState(false);
  if (of.length === 0) return null;
  return (
    <ul class={kind}>
      {(whole ? of : of.slice(0, most)).map(children)}
      {of.length > most && (
        <li>
          <button type="button" class="as-link" onClick={() => setWhole(!whole)}>
            {whole ? "Show fewer" : `Show all ${count(of.length)}`}
          </button>
        </li>
      )}
    </ul>
  );
}
