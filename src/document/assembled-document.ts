import type { PathSegment } from "../value/path.js";
import type { Document } from "./document.js";

/** The part of an assembled value at `at` was written at `path` in `document`. */
export interface Origin {
  readonly at: readonly PathSegment[];
  readonly document: Document;
  readonly path: readonly PathSegment[];
}

/**
 * A value put together from other documents, whose problems point at what a person wrote.
 * The closest origin wins; a part with none is looked up at the same path in `main`.
 */
export function assembleDocument(main: Document, value: unknown, origins: readonly Origin[]): Document {
  function trace(path: readonly PathSegment[]): [Document, PathSegment[]] {
    let best: Origin = { at: [], document: main, path: [] };
    for (const origin of origins) {
      const holdsPath = origin.at.every((segment, index) => String(segment) === String(path[index]));
      if (holdsPath && origin.at.length >= best.at.length) best = origin;
    }
    return [best.document, [...best.path, ...path.slice(best.at.length)]];
  }
  return {
    file: main.file,
    value,
    syntax: main.syntax,
    problemAt(path, message, options) {
      const [document, written] = trace(path);
      return document.problemAt(written, message, options);
    },
    textAt(path) {
      const [document, written] = trace(path);
      return document.textAt(written);
    },
  };
}
