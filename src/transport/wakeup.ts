/** Lets loops sleep until something changes. A woken loop looks again at what it was waiting for. */
export class Wakeup {
  readonly #waiters = new Set<() => void>();

  /** Resolves at the next `notify`, when `signal` fires, or after `timeoutMs`. */
  wait(signal?: AbortSignal, timeoutMs?: number): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#waiters.delete(wake);
        signal?.removeEventListener("abort", wake);
        clearTimeout(timer);
        resolve();
      };
      const timer = timeoutMs === undefined ? undefined : setTimeout(wake, timeoutMs);
      this.#waiters.add(wake);
      signal?.addEventListener("abort", wake);
    });
  }

  notify(): void {
    for (const wake of this.#waiters) wake();
  }
}
