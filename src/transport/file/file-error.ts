import { type ErrorCode, messageOf, WeirError } from "../../errors/weir-error.js";

const CAUSES: Readonly<Record<string, [ErrorCode, string]>> = {
  ENOENT: ["not_found", "there is no such file or folder"],
  ENOTDIR: ["not_found", "part of its path is not a folder"],
  EEXIST: ["not_found", "part of its path is not a folder"],
  EISDIR: ["invalid_input", "it is a folder"],
  ELOOP: ["invalid_input", "its links lead in a circle"],
  ENAMETOOLONG: ["invalid_input", "its name is too long"],
  EACCES: ["permission_denied", "permission is denied"],
  EPERM: ["permission_denied", "permission is denied"],
  EROFS: ["permission_denied", "the file system is read-only"],
  ENOSPC: ["unavailable", "the disk is full"],
  EPIPE: ["would_lose_data", "its reader has gone"],
};

export const folderError = (path: string): WeirError =>
  new WeirError(
    "invalid_input",
    `cannot read ${path}: it is a folder. Name its files, as ${path.replace(/\/?$/, "/*")}`,
  );

export function fileError(verb: "read" | "write", path: string, cause: unknown): WeirError {
  if (cause instanceof WeirError) return cause;
  const [code, text] = CAUSES[(cause as NodeJS.ErrnoException).code ?? ""] ?? [
    "unavailable",
    messageOf(cause),
  ];
  return new WeirError(code, `cannot ${verb} ${path}: ${text}`, { cause });
}
