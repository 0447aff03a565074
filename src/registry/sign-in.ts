import { tokenProvider } from "../transport/kafka/tokens/index.js";
import { readSecretFile } from "../transport/kafka/tokens/secret-file.js";
import type { RegistryOptions } from "./options.js";

type Headers = Record<string, string>;

/** Gives the headers that sign a request in, as they are now. They throw a WeirError. */
export function signInHeaders(options: RegistryOptions, folder: string): () => Promise<Headers> {
  const { username, password, password_file, token, oauth } = options;
  const nextToken = oauth && tokenProvider(oauth, folder);
  return async (): Promise<Headers> => {
    if (nextToken) {
      const { value, extensions: { logicalCluster, identityPoolId } = {} } = await nextToken();
      // Confluent Cloud's registry takes as headers what its brokers take as SASL extensions.
      return {
        Authorization: `Bearer ${value}`,
        ...(logicalCluster && { "target-sr-cluster": logicalCluster }),
        ...(identityPoolId && { "Confluent-Identity-Pool-Id": identityPoolId }),
      };
    }
    if (token !== undefined) return { Authorization: `Bearer ${token}` };
    if (username === undefined) return {};
    const secret =
      password_file === undefined ? password : await readSecretFile("password_file", password_file, folder);
    return { Authorization: `Basic ${Buffer.from(`${username}:${secret}`).toString("base64")}` };
  };
}
