import { useEffect, useState } from "preact/hooks";
import type { Editor } from "../../editor/codemirror.js";
import { Button } from "../../parts/controls.js";

interface Props {
  readonly text: string;
  readonly name: string | undefined;
  readonly editor: Editor | undefined;
}

/** The only ways out of the page for an edited pipeline. */
export function Export({ text, name = "", editor }: Props) {
  const [said, setSaid] = useState("");
  useEffect(() => setSaid(""), [text]);

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setSaid("Copied");
    } catch {
      // A page that came over plain HTTP from another machine has no clipboard.
      editor?.show({ start: 0, end: text.length });
      setSaid("Selected: press Ctrl-C");
    }
  }
  function download() {
    const href = URL.createObjectURL(new Blob([text], { type: "application/yaml" }));
    const file = `${/^\w[\w.-]*$/.test(name) ? name : "pipeline"}.yaml`;
    Object.assign(document.createElement("a"), { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return (
    <>
      <span class="muted small" role="status">
        {said}
      </span>
      <Button onClick={copy}>Copy</Button>
      <Button onClick={download}>Download</Button>
    </>
  );
}
