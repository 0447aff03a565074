/** A browser can forbid storage or run out of it. The value then lasts as long as the page. */
function shelf(storage: () => Storage) {
  const unsaved = new Map<string, string | null>();
  return {
    get(key: string): string | null {
      if (unsaved.has(key)) return unsaved.get(key) ?? null;
      try {
        return storage().getItem(`weir.${key}`);
      } catch {
        return null;
      }
    },
    set(key: string, value: string | null): void {
      try {
        if (value === null) storage().removeItem(`weir.${key}`);
        else storage().setItem(`weir.${key}`, value);
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },
  };
}

/** Forgotten when the tab closes. */
export const inTab = shelf(() => sessionStorage);
export const inBrowser = shelf(() => localStorage);
