import { execFileSync } from "node:child_process";
import { join } from "node:path";

/**
 * Writes throwaway PEM files into `folder` with openssl, and gives their paths: an authority, a server
 * (localhost and 127.0.0.1) and a client (CN=weir) that it signed, and a stranger signed by `wrongCa`.
 */
export function makeCertificates(folder) {
  function issue(name, extensions, authority) {
    const [cert, key] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
    execFileSync(
      "openssl",
      [
        ...["req", "-x509", "-days", "30", "-subj", `/CN=${name}`, "-out", cert],
        ...["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", key],
        ...extensions.flatMap((extension) => ["-addext", extension]),
        ...(authority ? ["-CA", authority.cert, "-CAkey", authority.key] : []),
      ],
      { stdio: "pipe" },
    );
    return { cert, key };
  }
  const leaf = "basicConstraints=CA:FALSE";
  const [ca, wrongCa] = [issue("test-ca", []), issue("wrong-ca", [])];
  return {
    ca: ca.cert,
    wrongCa: wrongCa.cert,
    server: issue("localhost", [leaf, "subjectAltName=DNS:localhost,IP:127.0.0.1"], ca),
    client: issue("weir", [leaf], ca),
    stranger: issue("stranger", [leaf], wrongCa),
  };
}
