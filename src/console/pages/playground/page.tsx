import { useEffect, useState } from "preact/hooks";
import type { ContractSummary, VersionDetail } from "../../../api/shapes/contracts.js";
import type { Validated } from "../../../api/shapes/validation.js";
import { address } from "../../data/address.js";
import { useAnswer, useEveryItem } from "../../data/use-answer.js";
import { CodeEditor } from "../../editor/code-editor.js";
import type { Editor, Mark, Position } from "../../editor/codemirror.js";
import { Button, Select } from "../../parts/controls.js";
import { Card, Heading } from "../../parts/layout.js";
import { Empty, Loaded, Notice } from "../../parts/states.js";
import { Code, ContractLink } from "../../parts/values.js";
import { ViolationList } from "../../parts/violation-list.js";
import { type Location, link, setQuery } from "../../shell/location.js";
import { counted } from "../../text/figures.js";
import { indentJson } from "../../text/indent-json.js";

export function PlaygroundPage({ query }: Location) {
  const answer = useEveryItem<ContractSummary>(["contracts"]);
  const contracts = answer.data ?? [];
  const name = query.contract ?? contracts[0]?.name;
  const chosen = contracts.find((each) => each.name === name);
  const version = query.version ?? chosen?.version;
  const controls = (
    <>
      <Select
        label="Contract"
        value={name}
        options={contracts.map((each) => each.name)}
        onChange={(contract) => setQuery({ contract, version: null })}
      />
      <Select
        label="Version"
        value={version}
        options={chosen?.versions.map((each) => each.version) ?? []}
        onChange={(version) => setQuery({ contract: name, version })}
      />
    </>
  );
  return (
    <>
      <Heading title="Playground" actions={name !== undefined && controls}>
        Paste a JSON message. This Weir checks it, and neither keeps nor forwards it.
      </Heading>
      <Loaded answer={answer}>
        {() =>
          name === undefined ? (
            <div class="card">
              <Empty title="No contract to check against">
                <a href={link(["editor"])}>Write one in the editor.</a>
              </Empty>
            </div>
          ) : (
            <Trial name={name} version={version} />
          )
        }
      </Loaded>
    </>
  );
}

const marksOf = ({ errors, warnings }: Validated): Mark[] =>
  [...errors, ...warnings].flatMap(({ place, severity, message }) =>
    place ? [{ ...place, severity, message }] : [],
  );

/** The message may hold personal data, so it goes into neither the address nor storage. */
function Trial({ name, version }: { name: string; version: string | undefined }) {
  const [text, setText] = useState("");
  const [editor, setEditor] = useState<Editor>();
  const examples = useAnswer<VersionDetail>(
    version === undefined ? null : address(["contracts", name, "versions", version]),
  ).data?.examples;
  const blank = text.trim() === "";
  const verdict = useAnswer<Validated>(blank ? null : "validation/validate", {
    body: { contract: { name, version }, text },
    settle: 250,
  });
  const [example, setExample] = useState<string>();
  // An example can be asked for before the editor has arrived.
  useEffect(() => {
    if (editor === undefined || example === undefined) return;
    editor.setText(indentJson(example));
    setExample(undefined);
  }, [editor, example]);

  const offers = Object.entries({
    "Valid example": examples?.valid[0],
    "Invalid example": examples?.invalid[0],
  });
  return (
    <div class="split even">
      <Card
        title="Message"
        flush
        actions={
          <>
            {offers.map(
              ([label, each]) =>
                each && (
                  <Button key={label} onClick={() => setExample(each)}>
                    {label}
                  </Button>
                ),
            )}
            <Button disabled={blank} onClick={() => editor?.setText(indentJson(text))}>
              Indent
            </Button>
          </>
        }
      >
        <CodeEditor
          label="Message"
          language="json"
          text={text}
          marks={verdict.current || blank ? (verdict.data ? marksOf(verdict.data) : []) : undefined}
          onChange={setText}
          onReady={setEditor}
        />
      </Card>
      <Card title="Verdict">
        {blank ? (
          <Empty title="No message yet">Each violation will be marked at its place as you type.</Empty>
        ) : (
          <Loaded answer={verdict}>
            {(data) => <VerdictView of={data} onShow={(at) => editor?.show(at)} />}
          </Loaded>
        )}
      </Card>
    </div>
  );
}

function VerdictView({ of, onShow }: { of: Validated; onShow(at: Position): void }) {
  const { valid, errors, warnings, coerced, contract } = of;
  return (
    <>
      <div role="status">
        <Notice tone={valid ? "good" : "bad"}>
          <strong>{valid ? "Valid" : "Invalid"}</strong> for <ContractLink {...contract} />:{" "}
          {counted(errors.length, "error")}, {counted(warnings.length, "warning")}.
        </Notice>
      </div>
      <ViolationList of={[...errors, ...warnings]} onShow={onShow} />
      {coerced !== undefined && (
        <>
          <h3>What a route would forward</h3>
          <Code label="What a route would forward" text={indentJson(coerced)} />
        </>
      )}
    </>
  );
}
