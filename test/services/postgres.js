import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { describeService } from "./describe-service.js";

const DEBIAN = "/usr/lib/postgresql";
const NOBODY = 65534;

/** Debian keeps the server's programs off the PATH. */
function findPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const folders = [
    ...versions.map((version) => join(DEBIAN, version, "bin")),
    ...(process.env.PATH ?? "").split(delimiter),
  ];
  return folders.find((folder) =>
    ["initdb", "postgres", "psql"].every((name) => existsSync(join(folder, name))),
  );
}

export const postgresMissing = () =>
  findPrograms() ? undefined : "PostgreSQL is not installed (apt-get install postgresql)";

export const describePostgres = describeService(postgresMissing());

/**
 * A server of its own, which listens on a socket in a private folder and on a loopback `port` if given. It offers
 * TLS with the `certificates` of certificates.js. The user `guarded` needs a password, and `certified` a certificate.
 */
export async function startPostgres({ port, certificates } = {}) {
  const programs = findPrograms();
  const folder = mkdtempSync(join(tmpdir(), "weir-postgres-"));
  // The server refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: "C" } };
  const data = ["-D", join(folder, "data")];
  const cluster = ["--username=weir", "--auth=trust", "--encoding=UTF8", "--no-sync"];
  await promisify(execFile)(join(programs, "initdb"), [...data, ...cluster], options);

  const rules = ["host all guarded all scram-sha-256", "local all all trust", "host all all all trust"];
  if (certificates) {
    rules.unshift("hostssl all certified all trust clientcert=verify-ca", "host all certified all reject");
    const { server, ca } = certificates;
    for (const [name, file] of Object.entries({
      "server.crt": server.cert,
      "server.key": server.key,
      "ca.crt": ca,
    })) {
      writeFileSync(join(folder, "data", name), readFileSync(file), { mode: 0o600 });
      if (user.uid) chownSync(join(folder, "data", name), user.uid, user.gid);
    }
  }
  writeFileSync(join(folder, "data", "pg_hba.conf"), `${rules.join("\n")}\n`);

  const settings = [
    ...(certificates ? ["ssl=on", "ssl_ca_file=ca.crt"] : []),
    ...(port ? ["listen_addresses=127.0.0.1", `port=${port}`] : ["listen_addresses="]),
    `unix_socket_directories=${folder}`,
    "fsync=off",
    "log_min_error_statement=panic",
  ];
  const server = spawn(join(programs, "postgres"), [...data, ...settings.flatMap((each) => ["-c", each])], {
    ...options,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(server, "exit");
  await new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (chunk) => {
      log = `${log}${chunk}`.slice(-2000);
      if (log.includes("ready to accept connections")) resolve();
    });
    exited.then(() => reject(new Error(`PostgreSQL did not start: ${log}`)), reject);
  });

  /** Runs a script with psql, in a session of its own, and gives what it printed. */
  function run(script, flags = ["--tuples-only", "--no-align"]) {
    const connection = ["--host", folder, `--port=${port ?? 5432}`, "--username=weir", "--dbname=postgres"];
    const { status, stdout, stderr } = spawnSync(
      join(programs, "psql"),
      [...connection, "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", ...flags],
      { input: script, encoding: "utf8", maxBuffer: 2 ** 26, env: { PGCLIENTENCODING: "UTF8" } },
    );
    if (status !== 0) throw new Error(stderr.slice(0, 2000));
    return stdout;
  }

  async function stop() {
    server.kill("SIGQUIT");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }

  return { run, stop };
}
