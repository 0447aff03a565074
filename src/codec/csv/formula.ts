/** Spreadsheets skip leading space, and in East Asian settings take the wide signs too. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[-=+@＝＋－＠])/;
const NEGATIVE_NUMBER = /^-\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?$/;

/** With an apostrophe before it, a spreadsheet takes a cell for text. */
export function escapeFormula(cell: string): string {
  return FORMULA.test(cell) && !NEGATIVE_NUMBER.test(cell) ? `'${cell}` : cell;
}

export function unescapeFormula(cell: string): string {
  return cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;
}
