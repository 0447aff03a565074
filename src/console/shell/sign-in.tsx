import { useState } from "preact/hooks";
import { RequestError, request } from "../data/request.js";
import { inTab } from "../data/storage.js";
import { useAction } from "../data/use-action.js";
import { Button } from "../parts/controls.js";
import { Heading } from "../parts/layout.js";
import { Failure } from "../parts/states.js";

/** Loading the page anew leaves nothing on it that the last token could see. */
export function switchToken(token: string | null): void {
  inTab.set("token", token);
  if (location.hash.startsWith("#/sign-in")) history.replaceState(null, "", "#/");
  location.reload();
}

async function tried(token: string): Promise<string> {
  if (!/^[!-~]+$/.test(token)) throw new RequestError(401, "A token is one word of ASCII characters.");
  await request("me", { token });
  return token;
}

export function SignIn() {
  const [token, setToken] = useState("");
  const signIn = useAction(tried, switchToken);
  const submit = (event: Event) => {
    event.preventDefault();
    void signIn.run(token.trim());
  };
  return (
    <form class="card padded stack sign-in" onSubmit={submit}>
      <Heading title="Sign in">
        Paste a token from this server's configuration. It is kept in this tab only.
      </Heading>
      <label class="field">
        <span>Token</span>
        <input
          type="password"
          required
          autocomplete="off"
          value={token}
          onInput={(event) => setToken(event.currentTarget.value)}
        />
      </label>
      <Failure error={signIn.error} />
      <Button primary submit busy={signIn.busy}>
        Sign in
      </Button>
    </form>
  );
}
