import { createRequire } from "node:module";
import type * as Protobuf from "protobufjs";
import { messageOf } from "../../../errors/weir-error.js";
import type { PathSegment } from "../../../value/path.js";
import { type ProtobufSchema, WireSchemaError } from "../../wire-schema.js";
import { BUILT_IN_FILES, isBuiltIn } from "./built-in-files.js";

export type ProtoSource = Pick<ProtobufSchema, "text" | "imports">;

interface File {
  readonly path: readonly PathSegment[];
  readonly text: string;
}

/** Loaded on first use, and without waiting, since a contract can be defined synchronously. */
export const protobufjs = (): typeof Protobuf => createRequire(import.meta.url)("protobufjs");

/** The files that a text imports, apart from the built-in ones. None for a text that does not parse. */
export function importsOf(text: string): string[] {
  try {
    return parseInto(new (protobufjs().Root)(), { path: [], text }).filter((name) => !isBuiltIn(name));
  } catch (error) {
    if (error instanceof WireSchemaError) return [];
    throw error;
  }
}

/** The file's top-level messages in their order, with every name resolved. Throws a WireSchemaError. */
export function link({ text, imports }: ProtoSource): Protobuf.Type[] {
  const { Root, common } = protobufjs();
  const root = new Root();
  const files: File[] = [{ path: ["protobuf"], text }];
  const wanted = new Set(parseInto(root, files[0] as File));
  const messages = messagesIn(root);
  const missing: string[] = [];
  for (const name of wanted) {
    const bundled = common.get(name);
    const source = BUILT_IN_FILES.get(name) ?? (Object.hasOwn(imports, name) ? imports[name] : undefined);
    if (bundled) root.addJSON(bundled.nested ?? {});
    else if (source !== undefined && source !== text) {
      const file = { path: ["imports", name], text: source };
      files.push(file);
      for (const onward of parseInto(root, file)) wanted.add(onward);
    } else if (source === undefined && !isBuiltIn(name)) missing.push(name);
  }
  // What is left waiting extends a message that is not here, as every definition of an option does.
  root.deferred = [];
  try {
    root.resolveAll();
  } catch (error) {
    throw unresolved(messageOf(error), files, missing);
  }
  return messages;
}

/** The outermost messages, through packages. */
export function messagesIn(scope: Protobuf.NamespaceBase): Protobuf.Type[] {
  const { Type, Namespace, Service } = protobufjs();
  return scope.nestedArray.flatMap((member) => {
    if (member instanceof Type) return [member];
    return member instanceof Namespace && !(member instanceof Service) ? messagesIn(member) : [];
  });
}

function parseInto(root: Protobuf.Root, { path, text }: File): string[] {
  try {
    const parsed = protobufjs().parse(text, root, { keepCase: true, alternateCommentMode: true });
    return [...(parsed.imports ?? []), ...(parsed.weakImports ?? [])];
  } catch (error) {
    const [, cause, line] = /^(.*?)(?: \((?:.*, )?line (\d+)\))?$/s.exec(messageOf(error)) ?? [];
    const offset = text.split("\n", Number(line ?? 1) - 1).reduce((sum, { length }) => sum + length + 1, 0);
    throw new WireSchemaError(path, `this is not valid Protobuf: ${cause}.`, offset);
  }
}

function unresolved(cause: string, files: readonly File[], missing: readonly string[]): WireSchemaError {
  const name = /^no such [\w ]+? '([\w.]+)'/.exec(cause)?.[1];
  const hint = missing.length > 0 ? ` These imports were not found: ${missing.join(", ")}.` : "";
  if (name === undefined)
    return new WireSchemaError(["protobuf"], `this is not valid Protobuf: ${cause}.${hint}`);
  const use = new RegExp(String.raw`(?<![\w.])${name.replaceAll(".", "\\.")}(?=\s*>?\s+\w+\s*=|\s*\))`);
  const { path, text } = files.find((file) => use.test(file.text)) ?? (files[0] as File);
  const offset = Math.max(0, text.search(use));
  return new WireSchemaError(path, `there is no message or enum "${name}".${hint}`, offset);
}
