import fc from "fast-check";

/** Generates `text` with each `#` filled from the next of `parts`. */
export function form(text, ...parts) {
  return fc
    .tuple(...parts)
    .map((values) => text.split("#").reduce((all, piece, at) => all + values[at - 1] + piece));
}
