import type { ComponentChildren } from "preact";
import type { Page } from "../../api/shapes/basics.js";
import type { Answer } from "../data/use-answer.js";
import { Pager } from "./controls.js";
import { Loaded } from "./states.js";
import { Table, type TableProps } from "./table.js";

interface Props<Row> extends Omit<TableProps<Row>, "rows"> {
  readonly answer: Answer<Page<Row>>;
  readonly cursor: string | undefined;
  readonly empty: ComponentChildren;
}

/** One page of a list from the API, in each of its states. */
export function PagedTable<Row>({ answer, cursor, empty, ...table }: Props<Row>) {
  return (
    <Loaded answer={answer}>
      {({ items, next }) => (
        <>
          {items.length === 0 ? empty : <Table rows={items} {...table} />}
          <Pager cursor={cursor} next={next} />
        </>
      )}
    </Loaded>
  );
}
