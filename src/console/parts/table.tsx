import type { ComponentChildren } from "preact";

export interface Column<Row> {
  readonly name: string;
  readonly cell: (row: Row) => ComponentChildren;
  readonly kind?: "number" | "tight";
}

export interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  /** Keeps the focus on its row when a refresh reorders them. */
  readonly idOf?: (row: Row) => string;
  /** It has so few columns that it stays a table on a narrow screen, where others become lists. */
  readonly slim?: boolean;
}

export function Table<Row>({ label, rows, columns, idOf, slim }: TableProps<Row>) {
  const shown = columns.filter((column) => column !== false);
  return (
    <table class={slim ? undefined : "folding"} aria-label={label}>
      <thead>
        <tr>
          {shown.map(({ name, kind }) => (
            <th key={name} scope="col" class={kind}>
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={idOf?.(row) ?? index}>
            {shown.map(({ name, kind, cell }) => {
              const content = cell(row);
              return (
                <td key={name} class={kind} data-name={name}>
                  {content || content === 0 ? <div>{content}</div> : null}
                </td>
              );
            })}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
