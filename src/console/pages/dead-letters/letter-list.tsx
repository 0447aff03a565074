import type { Page } from "../../../api/shapes/basics.js";
import type { Letter } from "../../../api/shapes/dead-letters.js";
import { useAnswer } from "../../data/use-answer.js";
import { Card } from "../../parts/layout.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { linkWith } from "../../shell/location.js";
import { lettersOf, type Owner, queryOf } from "./owner.js";

const why = ({ errors: [first, ...others], reason }: Letter) => (
  <>
    {first?.message ?? reason}
    {others.length > 0 && <span class="muted"> and {others.length} more</span>}
  </>
);

export function LetterList({ owner, cause, cursor }: { owner: Owner; cause?: string; cursor?: string }) {
  const path = lettersOf(owner, [], { cause, cursor, limit: 15 });
  return (
    <Card title="Messages" flush>
      <PagedTable
        label="Dead letters"
        answer={useAnswer<Page<Letter>>(path)}
        cursor={cursor}
        empty={<Empty title="None are left" />}
        columns={[
          { name: "Rejected", kind: "tight", cell: ({ at }) => <Time at={at} /> },
          {
            name: "Message",
            cell: ({ id, source }) => <a href={linkWith({ ...queryOf(owner), id })}>{source}</a>,
          },
          { name: "Why", cell: why },
        ]}
      />
    </Card>
  );
}
