import "./dead-letters.css";
import { useState } from "preact/hooks";
import type { LetterCause, LetterSummary } from "../../../api/shapes/dead-letters.js";
import type { PipelineSummary } from "../../../api/shapes/pipelines.js";
import type { RouteList } from "../../../api/shapes/routes.js";
import { useAnswer, useEveryItem } from "../../data/use-answer.js";
import { Button, Select } from "../../parts/controls.js";
import { Card, Heading } from "../../parts/layout.js";
import { NoRoutes } from "../../parts/no-routes.js";
import { Empty, Loaded, Notice, Warnings } from "../../parts/states.js";
import { CauseName } from "../../parts/values.js";
import { type Location, link, linkWith, setQuery } from "../../shell/location.js";
import { count } from "../../text/figures.js";
import { LetterList } from "./letter-list.js";
import { OpenedLetterCard } from "./opened-letter.js";
import { lettersOf, type Owner, ownerAmong, queryOf } from "./owner.js";
import { Replay } from "./replay.js";

const hasQueue = ({ dlq }: { dlq: string | null }): boolean => dlq !== null;
const nameOf = ({ name }: { name: string }): string => name;

export function DeadLettersPage({ query }: Location) {
  const answer = useAnswer<RouteList>("routes");
  const listed = useEveryItem<PipelineSummary>(["pipelines"]);
  const routes = (answer.data?.routes ?? []).filter(hasQueue).map(nameOf);
  const pipelines = (listed.data ?? []).filter(hasQueue).map(nameOf);
  const owner = ownerAmong(query, routes, pipelines);
  // Reading a dead-letter queue is work for its broker, so this page refreshes only when asked.
  const [round, setRound] = useState(0);
  function choose(name: string) {
    const rest = { route: null, pipeline: null, run: null, cause: null, id: null, cursor: null };
    setQuery({ ...rest, [pipelines.includes(name) ? "pipeline" : "route"]: name });
  }
  const controls = (
    <>
      <Select
        label={pipelines.length > 0 ? "Route or pipeline" : "Route"}
        value={owner?.name}
        options={[...routes, ...pipelines]}
        onChange={choose}
      />
      <Button onClick={() => setRound(round + 1)}>Refresh</Button>
    </>
  );
  return (
    <>
      <Heading title="Dead letters" actions={owner !== undefined && controls}>
        Rejected messages, by cause. Fields marked <code>pii</code> are masked.
      </Heading>
      <Loaded answer={answer}>
        {({ routes }) =>
          owner ? (
            <Queue key={`${round} ${owner.name} ${owner.run}`} owner={owner} query={query} />
          ) : (
            <Loaded answer={listed}>
              {() => (routes.length === 0 ? <NoRoutes /> : <Empty title="No route has a dead-letter sink" />)}
            </Loaded>
          )
        }
      </Loaded>
    </>
  );
}

function Queue({ owner, query: { cause, id, cursor } }: { owner: Owner; query: Location["query"] }) {
  const summary = useAnswer<LetterSummary>(lettersOf(owner, ["summary"]));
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
              <Causes owner={owner} total={total} causes={causes} chosen={cause} />
              <div class="stack">
                {id === undefined ? (
                  <>
                    <Replay
                      key={cause}
                      owner={owner}
                      cause={cause}
                      onReplayed={onReplayed}
                      fix={chosen && <FixLink owner={owner} cause={cause} of={chosen} />}
                    />
                    <LetterList key={replays} owner={owner} cause={cause} cursor={cursor} />
                  </>
                ) : (
                  <OpenedLetterCard key={id} owner={owner} id={id}>
                    {(letter) => (
                      <Replay
                        owner={owner}
                        id={id}
                        onReplayed={onReplayed}
                        fix={<FixLink owner={owner} cause={cause} of={letter} />}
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

function FixLink({ owner, cause, of }: { owner: Owner; cause?: string; of: { contract: string | null } }) {
  if (of.contract === null) return null;
  return (
    <a class="button" href={link(["editor"], { contract: of.contract, ...queryOf(owner), cause })}>
      Edit the contract
    </a>
  );
}

interface CausesProps {
  readonly owner: Owner;
  readonly total: number;
  readonly causes: readonly LetterCause[];
  readonly chosen: string | undefined;
}

function Causes({ owner, total, causes, chosen }: CausesProps) {
  const to = (cause?: string) => ({
    href: linkWith({ ...queryOf(owner), cause, id: null, cursor: null }),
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
