import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describeService } from "./describe-service.js";
import { javaMissing } from "./kafka.js";

/** Runs kcat, which is librdkafka, and gives what it printed. */
export async function kcat(args, input = "") {
  const running = promisify(execFile)("kcat", args, { maxBuffer: 2 ** 28, timeout: 60_000 });
  // If kcat ends without reading, its exit status says why.
  running.child.stdin.on("error", () => {}).end(input);
  return (await running).stdout;
}

const kcatMissing = await kcat(["-V"]).then(
  () => undefined,
  () => "kcat is not on the PATH",
);

/** For tests that need kcat, a broker and the Java client. */
export const describeKcat = describeService(kcatMissing ?? (await javaMissing()));
