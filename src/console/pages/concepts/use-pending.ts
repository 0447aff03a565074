import { useState } from "preact/hooks";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import { inTab } from "../../data/storage.js";
import { undone, withChange } from "./pending.js";

const KEY = "concept-edits";

export interface Edits {
  readonly changes: readonly Change[];
  add(...more: Change[]): void;
  undo(change: Change): void;
  clear(): void;
}

function saved(): Change[] {
  try {
    const { weir, changes } = JSON.parse(inTab.get(KEY) ?? "{}");
    return weir === 1 ? changes : [];
  } catch {
    return [];
  }
}

/** They last as long as the tab, so a look at another page loses none. One is often dropped because it is stale. */
export function usePending(onDropped: () => void): Edits {
  const [changes, setChanges] = useState(saved);
  const keep = (next: Change[]): void => {
    inTab.set(KEY, next.length > 0 ? JSON.stringify({ weir: 1, changes: next }) : null);
    setChanges(next);
    if (next.length < changes.length) onDropped();
  };
  return {
    changes,
    add: (...more) => keep(more.reduce(withChange, changes)),
    undo: (change) => keep(undone(changes, change)),
    clear: () => keep([]),
  };
}
