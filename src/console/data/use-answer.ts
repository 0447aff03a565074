import { createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { address, type Query } from "./address.js";
import { asRequestError, everyItem, type RequestError, request } from "./request.js";

const RETRY_MS = 3000;
/** Longer than the server lets a read of dead letters take. Giving up sooner would start that read again, for ever. */
const PATIENCE_MS = 130_000;

/** False while the user holds the figures still. */
export const Live = createContext(true);

export interface Answer<Data> {
  /** It outlasts a failed refresh, so that an outage does not blank the page. */
  readonly data: Data | undefined;
  readonly error: RequestError | undefined;
  /** False while `data` and `error` are those of an earlier question. */
  readonly current: boolean;
  reload(): void;
}

interface Options {
  /** Milliseconds between refreshes. */
  readonly every?: number;
  /** For a question that changes as the user types: waits this long, and keeps the last answer meanwhile. */
  readonly settle?: number;
  readonly patience?: number;
}

function useLoaded<Data>(
  key: string | null,
  load: (signal: AbortSignal) => Promise<Data>,
  { every, settle, patience = PATIENCE_MS }: Options,
): Answer<Data> {
  const [state, setState] = useState<{ key?: string; data?: Data; error?: RequestError }>({});
  const [round, setRound] = useState(0);
  const pace = useRef({ every, live: true });
  pace.current = { every, live: useContext(Live) };

  useEffect(() => {
    if (key === null) return;
    const left = new AbortController();
    const refresh = () => {
      if (pace.current.live && !document.hidden) void ask();
      else timer = setTimeout(refresh, 250);
    };
    const ask = async () => {
      let wait = pace.current.every;
      try {
        const data = await load(AbortSignal.any([left.signal, AbortSignal.timeout(patience)]));
        if (left.signal.aborted) return;
        setState({ key, data });
      } catch (thrown) {
        if (left.signal.aborted) return;
        const error = asRequestError(thrown);
        setState((last) => ({ key, error, data: last.key === key ? last.data : undefined }));
        if (error.unreachable) wait ??= RETRY_MS;
      }
      if (wait !== undefined) timer = setTimeout(refresh, wait);
    };
    let timer = setTimeout(ask, state.key === undefined ? 0 : (settle ?? 0));
    return () => {
      left.abort();
      clearTimeout(timer);
    };
  }, [key, round]);

  const current = state.key === key;
  const { data, error } = current || (settle !== undefined && key !== null) ? state : {};
  return { data, error, current, reload: () => setRound((last) => last + 1) };
}

/** Asks the API, and again whenever the question changes. A null path asks nothing; a `body` is posted. */
export function useAnswer<Data>(
  path: string | null,
  options: Options & { body?: unknown } = {},
): Answer<Data> {
  const text = JSON.stringify(options.body) as string | undefined;
  const key = path === null ? null : `${path} ${text}`;
  return useLoaded(key, (signal) => request<Data>(path as string, { text, signal }), options);
}

/** All the pages of a list. */
export function useEveryItem<Item>(path: readonly string[], query: Query = {}, options: Options = {}) {
  return useLoaded(address(path, query), (signal) => everyItem<Item>(path, query, signal), options);
}
