import { useRef, useState } from "preact/hooks";
import { asRequestError, type RequestError } from "./request.js";

export interface Action<Input extends unknown[], Result> {
  readonly busy: boolean;
  readonly result?: Result;
  readonly error?: RequestError;
  run(...input: Input): Promise<void>;
  reset(): void;
}

/** Something that the user asks for. A second click while it runs does nothing. */
export function useAction<Input extends unknown[], Result>(
  act: (...input: Input) => Promise<Result>,
  done?: (result: Result) => void,
): Action<Input, Result> {
  const [state, setState] = useState<{ busy: boolean; result?: Result; error?: RequestError }>({
    busy: false,
  });
  const running = useRef(false);
  async function run(...input: Input): Promise<void> {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      const result = await act(...input);
      setState({ busy: false, result });
      done?.(result);
    } catch (error) {
      setState({ busy: false, error: asRequestError(error) });
    } finally {
      running.current = false;
    }
  }
  return { ...state, run, reset: () => setState({ busy: running.current }) };
}
