import { WeirError } from "../../../errors/weir-error.js";
import { isBearerToken } from "./bearer-token.js";
import { readSecretFile } from "./secret-file.js";

/** Never cached: whoever renews the file, such as the kubelet, does so at a time of its own choosing. */
export async function readTokenFile(path: string, folder: string): Promise<string> {
  const token = await readSecretFile("token_file", path, folder);
  if (isBearerToken(token)) return token;
  throw new WeirError("invalid_config", `the token_file ${path} must hold one token and nothing else`);
}
