import { execFile } from "node:child_process";

/** Gives what the program printed, and rejects with its complaint. */
export function output(program, args, options) {
  return new Promise((resolve, reject) => {
    execFile(program, args, { maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      error ? reject(new Error(`${stdout}${stderr}` || error.message)) : resolve(stdout),
    );
  });
}
