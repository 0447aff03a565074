import { tidy } from "./columns.js";
import type { Header } from "./header.js";
import type { Row } from "./tokenizer.js";

/** Why a row is malformed; undefined if it is not. */
export type FaultOf = (row: Row) => string | undefined;

/** A row of another length is not padded or cut: its cells may have slid into the wrong columns. */
export function faultsUnder(header: Header): FaultOf {
  const { names } = header;
  const [width, widest] = [names.length, widthOf(header)];
  return ({ cells, fault }) => {
    if (fault !== undefined) return fault;
    if (cells.length === width) {
      const isAgain =
        width > 1 && cells[1] === names[1] && cells.every((cell, at) => tidy(cell) === tidy(names[at] ?? ""));
      return isAgain ? "the row repeats the header" : undefined;
    }
    const count =
      cells.length <= widest ? cells.findLastIndex((cell) => cell.trim() !== "") + 1 : cells.length;
    if (cells.length > width && count <= width) return undefined;
    const shown = cells.length < width ? cells.length : count;
    return `the row has ${shown} ${shown === 1 ? "cell" : "cells"}, and the header ${width}`;
  };
}

/** The most cells that a row may have: the header's, or more if most rows end in the same empty columns. */
function widthOf({ layout: { header, body }, names }: Header): number {
  const padded = body.filter(({ cells }) => cells.slice(names.length).every((cell) => cell.trim() === ""));
  const widths = padded.map(({ cells }) => cells.length);
  const usual = widths.find((width) => widths.filter((other) => other === width).length * 2 > body.length);
  return Math.max(header?.cells.length ?? 0, usual ?? 0);
}
