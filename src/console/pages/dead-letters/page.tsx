import "./dead-letters.css";
import { useState } from "preact/hooks";
import type { LetterCause, LetterSummary } from "../../../api/shapes/dead-letters.js";
import type { RouteList } from "../../../api/shapes/routes.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Button, Select } from "../../parts/controls.js";
import { Card, Heading } from "../../parts/layout.js";
import { NoRoutes } from "../../parts/no-routes.js";
import { Empty, Loaded, Notice, Warnings } from "../../parts/states.js";
import { CauseName } from "../../parts/values.js";
import { type Location, link, linkWith, setQuery } from "../../shell/location.js";
import { count } from "../../text/figures.js";
import { LetterList } from "./letter-list.js";
import { OpenedLetterCard } from "./opened-letter.js";
import { Replay } from "./replay.js";

export function DeadLettersPage({ query }: Location) {
  const answer = useAnswer<RouteList>("routes");
  const names = (answer.data?.routes ?? []).filter(({ dlq }) => dlq !== null).map(({ name }) => name);
  const route = query.route ?? names[0];
  // Reading a dead-letter queue is work for its broker, so this page refreshes only when asked.
  const [round, setRound] = useState(0);
  const controls = (
    <>
      <Select
        label="Route"
        value={route}
        options={names}
        onChange={(route) => setQuery({ route, cause: null, id: null, cursor: null })}
      />
      <Button onClick={() => setRound(round + 1)}>Refresh</Button>
    </>
  );
  return (
    <>
      <Heading title="Dead letters" actions={route !== undefined && controls}>
        Rejected messages, by cause. Fields marked <code>pii</code> are masked.
      </Heading>
      <Loaded answer={answer}>
        {({ routes }) => {
          if (routes.length === 0) return <NoRoutes />;
          if (route === undefined) return <Empty title="No route has a dead-letter sink" />;
          return <Queue key={`${round} ${route}`} route={route} query={query} />;
        }}
      </Loaded>
    </>
  );
}

function Queue({ route, query: { cause, id, cursor } }: { route: string; query: Location["query"] }) {
  const summary = useAnswer<LetterSummary>(address(["routes", route, "dead-letters", "summary"]));
  const [replays, setReplays] = useState(0);
  const onReplayed = () => {
    summary.reload();
    setReplays((last) => last + 1);
  };
  return (
    <Loaded answer={summary}>
      {({ total, complete, warnings, causes, address }) => {
        if (total === 0 && replays === 0 && id === undefined) {
          return (
            <div class="card">
              <Empty title="No dead letters">
                Nothing waits in <code>{address}</code>.
              </Empty>
            </div>
          );
        }
        const chosen = causes.find((each) => each.id === cause);
        return (
          <>
            {!complete && (
              <Notice tone="warn">There are too many causes to list, so these counts may be too low.</Notice>
            )}
            <Warnings of={warnings} />
            <div class="split letters">
              <Causes route={route} total={total} causes={causes} chosen={cause} />
              <div class="stack">
                {id === undefined ? (
                  <>
                    <Replay
                      key={cause}
                      route={route}
                      cause={cause}
                      onReplayed={onReplayed}
                      fix={chosen && <FixLink route={route} cause={cause} of={chosen} />}
                    />
                    <LetterList key={replays} route={route} cause={cause} cursor={cursor} />
                  </>
                ) : (
                  <OpenedLetterCard key={id} route={route} id={id}>
                    {(letter) => (
                      <Replay
                        route={route}
                        id={id}
                        onReplayed={onReplayed}
                        fix={<FixLink route={route} cause={cause} of={letter} />}
                      />
                    )}
                  </OpenedLetterCard>
                )}
              </div>
            </div>
          </>
        );
      }}
    </Loaded>
  );
}

function FixLink({ route, cause, of }: { route: string; cause?: string; of: { contract: string | null } }) {
  if (of.contract === null) return null;
  return (
    <a class="button" href={link(["editor"], { contract: of.contract, route, cause })}>
      Edit the contract
    </a>
  );
}

interface CausesProps {
  readonly route: string;
  readonly total: number;
  readonly causes: readonly LetterCause[];
  readonly chosen: string | undefined;
}

function Causes({ route, total, causes, chosen }: CausesProps) {
  const to = (cause?: string) => ({
    href: linkWith({ route, cause, id: null, cursor: null }),
    "aria-current": cause === chosen || undefined,
  });
  return (
    <Card title="Causes" flush>
      <ul class="choices" aria-label="Causes">
        <li>
          <a {...to()}>
            <span>All causes</span>
            <strong>{count(total)}</strong>
          </a>
        </li>
        {causes.map((cause) => (
          <li key={cause.id}>
            <a {...to(cause.id)}>
              <span>
                <CauseName of={cause} />
              </span>
              <strong>{count(cause.count)}</strong>
              <span class="detail" title={cause.message}>
                {cause.version !== null && `${cause.version} · `}
                {cause.message}
              </span>
            </a>
          </li>
        ))}
      </ul>
    </Card>
  );
}
