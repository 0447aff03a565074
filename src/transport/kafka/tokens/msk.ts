import { messageOf, WeirError } from "../../../errors/weir-error.js";
import type { Grant } from "./cache.js";
import type { MskOptions } from "./options.js";

const SIGNER = "aws-msk-iam-sasl-signer-js";

/** What the AWS SDK adds to its errors. Their messages are never repeated: some quote a session token. */
interface AwsError extends NodeJS.ErrnoException {
  readonly $metadata?: { readonly httpStatusCode?: number };
}

/** Signs tokens for Amazon MSK with AWS's own signer, which also finds the credentials. */
export function mskGrants(options: MskOptions, now: () => number): () => Promise<Grant> {
  let hasSigned = false;
  return async () => {
    const signer = await loadSigner();
    const askedAt = now();
    const signing = withDeadline(sign(signer, options), options.timeout);
    const { token, expiryTime } = await signing.catch((error: AwsError) => {
      throw error instanceof WeirError ? error : failure(error, options, hasSigned);
    });
    hasSigned = true;
    return { token, lifetimeMs: expiryTime - askedAt };
  };
}

async function loadSigner() {
  try {
    return await import("aws-msk-iam-sasl-signer-js");
  } catch (cause) {
    const message = messageOf(cause).includes(`'${SIGNER}'`)
      ? `aws-msk-iam needs AWS's signer, which is not installed. Install it beside Weir: npm install ${SIGNER}`
      : `cannot load ${SIGNER}: ${messageOf(cause)}`;
    throw new WeirError("invalid_config", message, { cause });
  }
}

function sign(signer: Awaited<ReturnType<typeof loadSigner>>, options: MskOptions) {
  const { region, profile, role_arn: awsRoleArn, role_session_name: awsRoleSessionName = "weir" } = options;
  if (profile !== undefined) return signer.generateAuthTokenFromProfile({ region, awsProfileName: profile });
  if (awsRoleArn === undefined) return signer.generateAuthToken({ region });
  return signer.generateAuthTokenFromRole({ region, awsRoleArn, awsRoleSessionName });
}

/** The signer takes no signal, and one request that hung would hold up every later sign-in. */
function withDeadline<Result>(work: Promise<Result>, timeoutMs: number): Promise<Result> {
  return new Promise((resolve, reject) => {
    const late = () => reject(new WeirError("unavailable", `AWS gave no credentials within ${timeoutMs}ms`));
    const timer = setTimeout(late, timeoutMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function failure(error: AwsError, { profile, role_arn }: MskOptions, hasSigned: boolean): WeirError {
  const wanted = role_arn ? `the role ${role_arn}` : profile ? `the profile ${profile}` : "MSK";
  if (error.name === "CredentialsProviderError") {
    // The SDK says the same when there are none as when the service that gave them before is down.
    const code = hasSigned ? "unavailable" : "authentication_failed";
    return new WeirError(code, `found no AWS credentials for ${wanted}`);
  }
  const status = error.$metadata?.httpStatusCode;
  const isBusy = status === 429 || /Throttl|IDPCommunication/.test(error.name);
  if (status !== undefined && status >= 400 && status < 500 && !isBusy) {
    return new WeirError("authentication_failed", `AWS refused credentials for ${wanted}: ${error.name}`);
  }
  return new WeirError(
    "unavailable",
    `cannot get AWS credentials for ${wanted}: ${error.code ?? error.name}`,
  );
}
