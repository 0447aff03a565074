// Follows a page as a reader would, in one folder that has the example contracts.

import { exec } from "node:child_process";
import { chmodSync, cpSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { codeBlocks } from "../markdown.js";
import { CONTRACTS, folderWith, MAIN } from "../weir.js";

const literally = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A folder with `weir` on its PATH. `run` gives what a command printed. */
export function terminal(env = {}) {
  const folder = folderWith({ ".bin/weir": `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n` });
  chmodSync(join(folder.path, ".bin/weir"), 0o755);
  cpSync(CONTRACTS, join(folder.path, "contracts"), { recursive: true });
  const PATH = `${join(folder.path, ".bin")}${delimiter}${process.env.PATH}`;
  const run = (command) =>
    new Promise((resolve) => {
      const options = { cwd: folder.path, env: { PATH, WEIR_PORT: "0", ...env } };
      exec(`{ ${command}\n} 2>&1`, options, (error, output) => resolve({ status: error?.code ?? 0, output }));
    });
  return { ...folder, run };
}

/** Runs each `$` line of a console block, and compares what follows it. `…` stands for any text. */
export async function replay(shell, code) {
  for (const step of code.split(/^\$ /m).slice(1)) {
    const [, command, shown] = /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(step);
    const { output } = await shell.run(command);
    expect(output, command).toMatch(new RegExp(`^${shown.split("…").map(literally).join("[\\s\\S]*")}$`));
  }
}

/** Saves each block that is titled with a file's name, checks each weir.yaml, and replays each console block. */
export async function follow(page, { env, edit = (code) => code } = {}) {
  const shell = terminal(env);
  let ran = 0;
  for (const { lang, info, code } of codeBlocks(page)) {
    if (/^[\w./-]+\.\w+$/.test(info)) shell.write(info, edit(code));
    if (info === "weir.yaml") expect(await shell.run("weir check"), code).toMatchObject({ status: 0 });
    if (lang === "console" && info === "") await replay(shell, edit(code));
    if (info === "weir.yaml" || (lang === "console" && info === "")) ran++;
  }
  expect(ran).toBeGreaterThan(0);
  return shell;
}
