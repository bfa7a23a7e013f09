// The inputs that have a law in place of a number.
import { useContext } from "preact/hooks";
import { useTexts } from "../context.ts";
import {
  type Law,
  type LawKind,
  converted,
  freshRange,
  inputsWithoutLaw,
  kindOf,
  nameOfInput,
  pathOfInput,
  withLaw,
} from "../state/laws.ts";
import { Flag, Form, type FormProps, Numbers, useFault } from "./form.tsx";
import { Choice } from "./inputs.tsx";

function LawInputs({ law, number }: { law: Law; number: number }) {
  const [t, { session, draft, legible }] = [useTexts(), useContext(Form)];
  const [name, kind, path] = [nameOfInput(law.input, t), kindOf(law), pathOfInput(law.input)];
  const [ofInput, ofLaw] = [useFault(["uncertain", number, "input"]), useFault(["uncertain", number], true)];
  const choose = (to: LawKind) =>
    session.edit(withLaw(draft, path, [to, converted(legible.uncertain?.[number] ?? law, to)]));
  const numbers = { uniform: t.lawFromTo, normal: t.lawMeanAndDeviation, lognormal: t.lawMedianAndSigma }[kind];
  return (
    <div>
      <Choice
        label={t.lawOf({ name })}
        value={kind}
        options={{ uniform: t.uniformLaw, normal: t.normalLaw, lognormal: t.lognormalLaw }}
        error={ofInput || ofLaw}
        onChange={choose}
      />
      <Numbers label={numbers({ name })} at={["uncertain", number, kind]} shape="list" />
      <button type="button" aria-label={t.removeLawOf({ name })} onClick={() => session.edit(withLaw(draft, path))}>
        {t.remove}
      </button>
    </div>
  );
}

export function UncertainSection({ session, draft, legible }: FormProps) {
  const t = useTexts();
  const free = inputsWithoutLaw(legible).map((path) => path.join("."));
  const add = (input: string) =>
    session.change((now) => withLaw(now, pathOfInput(input), ["uniform", freshRange(now, pathOfInput(input))]));
  return (
    <>
      <p class="note">{t.aboutLaws}</p>
      {draft.uncertain?.map((law, k) => (
        <LawInputs key={law.input} law={law} number={k} />
      ))}
      <Choice
        label={t.makeUncertain}
        value=""
        options={[["", "…"], ...free.map((input): [string, string] => [input, nameOfInput(input, t)])]}
        onChange={(input) => input && add(input)}
      />
      {draft.uncertain && <Flag label={t.findIndices} at="outputs.sensitivity" />}
    </>
  );
}
