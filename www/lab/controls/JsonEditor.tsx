// The scenario as text, with each error marked on its line.
import { useEffect, useId, useMemo, useState } from "preact/hooks";
import { useTexts } from "../context.ts";
import type { Problem } from "../state/work.ts";
import type { FormProps } from "./form.tsx";

const CHECK_MILLISECONDS = 400;
/** A text area with more would freeze the page. */
const MAX_CHARACTERS = 300_000;

/** Indented, with each list of numbers on one line. */
export function prettyJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(/\[\n[-+.\de,\s]+\]/g, (list) =>
    list.replace(/\s+/g, "").replaceAll(",", ", "),
  );
}

/** The line, from 1, that an error is about: the one it names, or that of its field's last key. */
function lineOf(text: string, { message, field }: Problem): number {
  const named = /^broken JSON.* line (\d+)/.exec(message);
  if (named) return Number(named[1]);
  const keys = field?.match(/[^.[\]]+/g) ?? [];
  const offset = keys.reduce((from, key) => Math.max(from, text.indexOf(`"${key}"`, from)), 0);
  return text.slice(0, offset).split("\n").length;
}

export function JsonEditor({ session, draft }: FormProps) {
  const t = useTexts();
  const id = useId();
  const { work } = session;
  /** What has been typed and is not yet a step. */
  const [pending, setPending] = useState<string>();
  const tooLarge = session.text.length > MAX_CHARACTERS;
  const spelt = useMemo(() => (tooLarge ? "" : prettyJson(draft)), [draft]);
  const [text, problem] = [pending ?? work.present?.typed ?? spelt, work.present?.problem];
  const fault = problem && { line: lineOf(text, problem), message: problem.message };
  const enter = () => {
    if (pending !== undefined) work.type(pending);
    setPending(undefined);
  };
  useEffect(() => {
    const timer = setTimeout(enter, CHECK_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [pending]);

  if (tooLarge) return <p class="note">{t.tooLargeToEdit}</p>;
  return (
    <div class="editor">
      <textarea
        aria-label={t.scenarioAsJson}
        aria-invalid={!!fault}
        aria-describedby={id}
        rows={text.split("\n").length + 1}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        value={text}
        onInput={(event) => setPending(event.currentTarget.value)}
        onChange={enter}
      />
      <div id={id} role="alert" class="editor-fault" hidden={!fault} style={{ "--at-line": fault?.line }}>
        <p>{fault && t.faultInLine(fault)}</p>
      </div>
    </div>
  );
}
