import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";

const ERLANG_ON_LOOPBACK = "-kernel inet_dist_use_interface {127,0,0,1}";
/** Erlang's schedulers spin while idle, which starves the tests on a small machine. */
const NO_BUSY_WAIT = "+sbwt none +sbwtdcpu none +sbwtdio none";

function tlsSettings(ports, certificates) {
  return {
    "listeners.ssl.default": `127.0.0.1:${ports.tls}`,
    "ssl_options.cacertfile": certificates.ca,
    "ssl_options.certfile": certificates.server.cert,
    "ssl_options.keyfile": certificates.server.key,
    "ssl_options.verify": "verify_peer",
    "ssl_options.fail_if_no_peer_cert": false,
    ssl_cert_login_from: "common_name",
    "auth_mechanisms.1": "PLAIN",
    "auth_mechanisms.2": "EXTERNAL",
  };
}

/** Writes a node's configuration into `folder`, and gives the environment of its server and its tools. */
export function configureNode({ prefix, folder, ports, certificates, settings }) {
  const all = {
    "listeners.tcp.default": `127.0.0.1:${ports.amqp}`,
    "management.tcp.ip": "127.0.0.1",
    "management.tcp.port": ports.management,
    "distribution.listener.interface": "127.0.0.1",
    "log.console": true,
    "log.file": false,
    ...(certificates && tlsSettings(ports, certificates)),
    ...settings,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name} = ${value}\n`);
  writeFileSync(join(folder, "rabbitmq.conf"), lines.join(""));
  const plugins = ["rabbitmq_management", ...(certificates ? ["rabbitmq_auth_mechanism_ssl"] : [])];
  writeFileSync(join(folder, "plugins"), `[${plugins}].\n`);

  return {
    PATH: [join(prefix, "lib/rabbitmq/sbin"), join(prefix, "bin"), process.env.PATH].join(delimiter),
    HOME: folder,
    LANG: "C.UTF-8",
    ERL_EPMD_ADDRESS: "127.0.0.1",
    ERL_EPMD_PORT: String(ports.epmd),
    ERL_FLAGS: `${ERLANG_ON_LOOPBACK} ${NO_BUSY_WAIT} -start_epmd false`,
    RABBITMQ_NODENAME: "weir@localhost",
    // How often it looks for consumers that have timed out: once a minute by default.
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: "-rabbit channel_tick_interval 500",
    RABBITMQ_DIST_PORT: String(ports.distribution),
    RABBITMQ_CONFIG_FILE: join(folder, "rabbitmq.conf"),
    RABBITMQ_CONF_ENV_FILE: join(folder, "none.conf"),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, "plugins"),
    RABBITMQ_MNESIA_BASE: join(folder, "data"),
    RABBITMQ_LOG_BASE: join(folder, "log"),
    // The script then becomes the server, so that signals reach it, and it ends when its input closes.
    RABBITMQ_ALLOW_INPUT: "true",
  };
}
