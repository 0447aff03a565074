import type { ComponentChildren } from "preact";
import type { RequestError } from "../data/request.js";
import type { Answer } from "../data/use-answer.js";
import { Icon, type Tone } from "./badge.js";
import { Button } from "./controls.js";

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`}>
      <Icon tone={tone} />
      <div>{children}</div>
    </div>
  );
}

export const Warnings = ({ of }: { of: readonly string[] }) => (
  <>
    {of.map((warning) => (
      <Notice key={warning} tone="warn">
        {warning}
      </Notice>
    ))}
  </>
);

export const Loading = () => (
  <p class="empty loading" role="status">
    Loading…
  </p>
);

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Failure({ error, retry }: { error: RequestError | undefined; retry?: () => void }) {
  if (!error) return null;
  return (
    <div class="failure" role="alert">
      <Notice tone="bad">
        <p>{error.message}</p>
        {error.problems
          .filter(({ message }) => !error.message.includes(message))
          .map(({ line, message }, index) => (
            <p key={index}>{line === undefined ? message : `Line ${line}: ${message}`}</p>
          ))}
        {retry && <Button onClick={retry}>Try again</Button>}
      </Notice>
    </div>
  );
}

interface LoadedProps<Data> {
  readonly answer: Answer<Data>;
  readonly children: (data: Data) => ComponentChildren;
}

/** An answer in each of its states. */
export function Loaded<Data>({ answer: { data, error, reload }, children }: LoadedProps<Data>) {
  if (data === undefined) return error ? <Failure error={error} retry={reload} /> : <Loading />;
  return (
    <>
      {/* The shell says once that the server is gone. */}
      <Failure error={error?.unreachable ? undefined : error} retry={reload} />
      {children(data)}
    </>
  );
}
