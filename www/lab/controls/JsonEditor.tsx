// The scenario as text, with each error marked on its line.
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { readScenario } from "../../runtime/api.ts";
import { SeepageError, messageOf } from "../../runtime/errors.ts";
import { useTexts } from "../context.ts";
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
function lineOf(text: string, error: unknown): number {
  const named = /^broken JSON.* line (\d+)/.exec(messageOf(error));
  if (named) return Number(named[1]);
  const keys = error instanceof SeepageError ? (error.field?.match(/[^.[\]]+/g) ?? []) : [];
  const offset = keys.reduce((from, key) => Math.max(from, text.indexOf(`"${key}"`, from)), 0);
  return text.slice(0, offset).split("\n").length;
}

export function JsonEditor({ session, valid }: FormProps) {
  const t = useTexts();
  const id = useId();
  const [text, setText] = useState("");
  const [fault, setFault] = useState<{ line: number; message: string }>();
  const [area, typed] = [useRef<HTMLTextAreaElement>(null), useRef<string | undefined>(undefined)];
  const tooLarge = session.text.length > MAX_CHARACTERS;

  // A change made elsewhere replaces the text; one that was typed here leaves it alone.
  useEffect(() => {
    if (tooLarge || area.current?.matches(":focus")) return;
    typed.current = undefined;
    setText(prettyJson(valid));
    setFault(undefined);
  }, [session.text]);
  useEffect(() => {
    if (typed.current !== text) return;
    const check = async () => {
      const scenario = await readScenario(text);
      if (typed.current !== text) return;
      setFault(undefined);
      await session.open(scenario);
    };
    const refuse = (error: unknown) =>
      typed.current === text && setFault({ line: lineOf(text, error), message: messageOf(error) });
    const timer = setTimeout(() => void check().catch(refuse), CHECK_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [text]);

  if (tooLarge) return <p class="note">{t.tooLargeToEdit}</p>;
  return (
    <div class="editor">
      <textarea
        ref={area}
        aria-label={t.scenarioAsJson}
        aria-invalid={!!fault}
        aria-describedby={id}
        rows={text.split("\n").length + 1}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        value={text}
        onInput={(event) => setText((typed.current = event.currentTarget.value))}
      />
      <div id={id} role="alert" class="editor-fault" hidden={!fault} style={{ "--at-line": fault?.line }}>
        <p>{fault && t.faultInLine(fault)}</p>
      </div>
    </div>
  );
}
