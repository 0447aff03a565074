import { get } from "node:http";
import { homedir } from "node:os";
import { join } from "node:path";

/** Whether a Docker engine runs on this machine. A remote one is never asked: tests stay on loopback. */
export async function hasLocalDocker(env = process.env) {
  if (env.DOCKER_HOST) {
    return env.DOCKER_HOST.startsWith("unix://") && answersPing(env.DOCKER_HOST.slice("unix://".length));
  }
  return (
    (await answersPing("/var/run/docker.sock")) || answersPing(join(homedir(), ".docker/run/docker.sock"))
  );
}

function answersPing(socketPath) {
  return new Promise((resolve) => {
    get({ socketPath, path: "/_ping", agent: false, signal: AbortSignal.timeout(5000) }, (response) => {
      response.resume();
      resolve(response.statusCode === 200);
    }).on("error", () => resolve(false));
  });
}
