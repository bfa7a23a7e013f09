// Files that have been opened: what they are for, and what they would do to the scenario.
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import { messageOf } from "../../runtime/errors.ts";
import type { ImportOptions, Purpose } from "../../runtime/imports.ts";
import { useTexts } from "../context.ts";
import { type Drop, FileError, type Preview, type Use, combine, contentsOf } from "../state/drop.ts";
import { isSimulation, isTable } from "../state/model-files.ts";
import type { Session } from "../state/session.ts";
import { ImportPreview } from "../views/ImportPreview.tsx";
import { Entry, Toggle } from "./inputs.tsx";

const purposesIn = (t: Texts): [Purpose, string][] => [
  ["raster", t.asPermeability],
  ["trend", t.asTrend],
  ["boreholes", t.boreholes],
  ["heads", t.measuredHeads],
  ["mesh", t.aGmshMesh],
];
/** They are on offer where the scenario has an aquifer. */
const layersIn = (t: Texts): [Purpose, string][] => [
  ["top", t.asTop],
  ["bottom", t.asBottom],
  ["porosity", t.asPorosity],
  ["recharge", t.asRecharge],
];
const modelUsesIn = (t: Texts): [Purpose, string][] => [
  ["trend", t.modelAsTrend],
  ["raster", t.modelAsItIs],
];

/** A model has the same options for each of its purposes. */
type Contents = Purpose | "model";
const RASTERS: Contents[] = ["raster", "trend", "top", "bottom", "porosity", "recharge"];
const TABLES: Contents[] = [...RASTERS, "boreholes", "heads"];

/** Each option's label, the purposes that it serves, and how many numbers it takes; none for a switch. */
const optionsIn = (
  t: Texts,
): Record<Exclude<keyof ImportOptions, "name" | "beside">, [label: string, purposes: Contents[], numbers: number]> => ({
  shape: [t.shapePixelsInXY, RASTERS, 2],
  pixel_size: [t.pixelWidthHeight, RASTERS, 2],
  layer: [t.layer, RASTERS, 1],
  sheet: [t.excelSheet, TABLES, 1],
  column: [t.columnOfValues, TABLES, 1],
  error: [t.errorOfAReading, ["heads"], 1],
  snap: [t.snapOutlineTo, RASTERS, 1],
  period: [t.stressPeriod, ["model"], 1],
  epsg: [t.epsgCode, ["model"], 1],
  bottom_first: [t.bottomFirst, RASTERS, 0],
  northing_first: [t.northingComesFirst, TABLES, 0],
  decimal_comma: [t.decimalCommas, TABLES, 0],
  degrees: [t.projectFromDegrees, RASTERS, 0],
  fit: [t.takeFittedStatistics, ["boreholes"], 0],
  uncertain_mean: [t.keepDoubtInMean, ["boreholes"], 0],
});

type Form = Record<string, string | boolean | undefined>;

const optionsFor = (purpose: Contents, t: Texts) =>
  Object.entries(optionsIn(t)).filter(([, option]) => option[1].includes(purpose));

const isOfFit = ([key]: [string, unknown]) => ["fit", "uncertain_mean"].includes(key);

function parsed(form: Form, purpose: Contents, t: Texts): ImportOptions {
  const entries = optionsFor(purpose, t).map(([key, [label, , count]]) => {
    const typed = form[key];
    if (typeof typed !== "string" || !typed.trim()) return [key, count === 0 ? !!typed : undefined];
    const numbers = t
      .wordsIn(typed.replace(/[x×]/g, " "))
      .map(t.numberOrText)
      .map((value) => (typeof value === "number" ? value : NaN));
    const isValid = (value: number) =>
      value > 0 && value < 1e9 && (["pixel_size", "error"].includes(key) || Number.isInteger(value));
    if (numbers.length !== count || !numbers.every(isValid))
      throw new Error((count === 1 ? t.takesOneNumber : t.takesTwoNumbers)({ label }));
    return [key, count === 1 ? numbers[0] : numbers];
  });
  return Object.fromEntries(entries) as ImportOptions;
}

/** What the user has said of one file. */
interface Answer {
  purpose?: Purpose | "none";
  form: Form;
}

interface Outcome {
  preview?: Preview;
  error?: { file?: string; why: string };
}

/** The preview follows the scenario, so an edit made meanwhile is part of it. */
function usePreview({ core, text }: Session, { opened, data, model }: Drop, answers: Map<File, Answer>) {
  const t = useTexts();
  const [tries, setTries] = useState(0);
  const source = useMemo(() => (opened ? JSON.stringify(opened.scenario) : text), [opened, text]);
  const key = useMemo(() => ({}), [source, answers, tries]);
  const [state, setState] = useState<Outcome & { key?: object }>({});
  useEffect(() => {
    const controller = new AbortController();
    const use = ([file, { purpose, form }]: [File, Answer]): Use[] => {
      try {
        if (!purpose || purpose === "none") return [];
        const isModel = file === model;
        return [{ file, purpose, isModel, options: parsed(form, isModel ? "model" : purpose, t) }];
      } catch (error) {
        throw new FileError(file.name, error);
      }
    };
    const read = async (): Promise<Outcome> => {
      const uses = [...answers].flatMap(use);
      return uses.length > 0 ? { preview: await combine(core, source, uses, data, controller.signal) } : {};
    };
    void read()
      .catch((error: unknown) => ({
        error: { file: error instanceof FileError ? error.file : undefined, why: messageOf(error) },
      }))
      .then((outcome) => controller.signal.aborted || setState({ key, ...outcome }));
    return () => controller.abort();
  }, [key]);
  return { ...state, isCurrent: state.key === key, retry: () => setTries(tries + 1) };
}

interface QuestionProps {
  file: File;
  answer: Answer;
  choices: [Answer["purpose"], string][];
  isModel: boolean;
  hasFailed: boolean;
  hasFit: boolean;
  change: (answer: Answer) => void;
}

function Question({ file: { name }, answer, choices, isModel, hasFailed, hasFit, change }: QuestionProps) {
  const t = useTexts();
  const { purpose, form } = answer;
  // The options stay open while they are being filled in.
  const isOpen = (useRef(false).current ||= hasFailed);
  const control = ([key, [label, , count]]: ReturnType<typeof optionsFor>[number]) => {
    const set = (value: string | boolean) => change({ purpose, form: { ...form, [key]: value } });
    return count === 0 ? (
      <Toggle key={key} label={label} checked={!!form[key]} onChange={set} />
    ) : (
      <Entry
        key={key}
        label={label}
        value={String(form[key] ?? "")}
        placeholder={key === "snap" ? t.onePixel : t.fromTheFile}
        onChange={set}
      />
    );
  };
  const options = purpose && purpose !== "none" ? optionsFor(isModel ? "model" : purpose, t) : [];
  const isVital = ([key]: (typeof options)[number]) => key === "error" || key === "epsg";
  const question = isModel ? t.modelQuestion({ name }) : t.whatIs({ name });
  return (
    <div class="question" role="group" aria-label={question}>
      <strong>{question}</strong>
      <div class="row">
        {choices.map(([key, text]) => (
          <button key={key} type="button" aria-pressed={key === purpose} onClick={() => change({ purpose: key, form })}>
            {text}
          </button>
        ))}
        {hasFit && options.filter(isOfFit).map(control)}
      </div>
      {options.some(isVital) && <div class="options">{options.filter(isVital).map(control)}</div>}
      {options.length > 0 && (
        <details open={isOpen || undefined}>
          <summary>{t.fileOptions}</summary>
          <div class="options">{options.filter((one) => !isOfFit(one) && !isVital(one)).map(control)}</div>
        </details>
      )}
    </div>
  );
}

export function Arrival({ session, drop }: { session: Session; drop: Drop }) {
  const t = useTexts();
  const { opened, data, companions, model } = drop;
  const [answers, setAnswers] = useState(new Map<File, Answer>(model && [[model, { purpose: "trend", form: {} }]]));
  const isInFolder = (file: File) => !!model && isSimulation(model) && file !== model;
  const answerOn = (file: File, all = answers): Answer =>
    all.get(file) ?? { ...(isInFolder(file) && { purpose: "none" }), form: { fit: true } };
  useEffect(() => {
    // A file that is only named like a mesh counts too, so that its preview says what is wrong with it.
    const isMesh = async (file: File) =>
      /\.msh(\.gz)?$/i.test(file.name) || session.core.isMesh(await contentsOf(file));
    const suggest = (file: File) =>
      setAnswers((all) => new Map(all).set(file, { purpose: "mesh", ...answerOn(file, all) }));
    // If that fails, the reader says what the file is, and the preview then shows the error.
    for (const file of data.filter((file) => file !== model && !isInFolder(file)))
      isMesh(file).then(
        (found) => found && suggest(file),
        () => undefined,
      );
  }, []);
  const { preview, error, isCurrent, retry } = usePreview(session, drop, answers);
  const leading = data.filter((file) => !companions.includes(file));
  const isAnswered = (file: File) => answers.has(file);
  // A companion is asked about once it turns out that no other file has read it.
  const isLeftOver = (file: File) =>
    !preview?.included.includes(file.name) &&
    (isInFolder(file) ? !!preview && isTable(file) : leading.every(isAnswered) && isCurrent && !error);
  const asked = data
    .filter((file) => leading.includes(file) || isAnswered(file) || isLeftOver(file))
    .sort((a, b) => Number(b === model) - Number(a === model));
  const isComplete = asked.every((file) => answerOn(file).purpose);
  const mustMend = !opened && session.draft !== session.scenario;
  const isReady = isCurrent && isComplete && !error && !mustMend && !!(preview ?? opened);
  const names = data.flatMap((file) => (isInFolder(file) ? [] : file.name)).join(", ");
  const hasAquifer = !!(model ?? (opened?.scenario ?? session.scenario)?.flow.aquifer);
  const choicesFor = (file: File): QuestionProps["choices"] => {
    const uses = file === model ? modelUsesIn(t) : [...purposesIn(t), ...(hasAquifer ? layersIn(t) : [])];
    const isOptional = isInFolder(file) || leading.length > 1 || (!model && data.length > 1) || !!opened;
    return isOptional ? [...uses, ["none", t.leaveItOut]] : uses;
  };
  const status = !isCurrent
    ? t.reading({ name: names })
    : mustMend
      ? t.mendFirst
      : preview && !isComplete
        ? t.answerForEach
        : t.unchangedYet;
  return (
    <section class="arrival no-print" aria-label={t.opening({ name: names })}>
      {opened && <p>{t.goesInto({ name: opened.names.join(", ") })}</p>}
      {asked.map((file) => (
        <Question
          key={file}
          file={file}
          answer={answerOn(file)}
          choices={choicesFor(file)}
          isModel={file === model}
          hasFailed={error?.file === file.name}
          hasFit={!!preview?.variogram}
          change={(answer) => setAnswers((all) => new Map(all).set(file, answer))}
        />
      ))}
      {error && isCurrent && (
        <p class="message error" role="alert">
          {t.notOpened({ name: error.file ?? names, why: error.why })}{" "}
          <button type="button" class="quiet" onClick={retry}>
            {t.tryAgain}
          </button>
        </p>
      )}
      {preview && <ImportPreview preview={preview} busy={!isCurrent} />}
      <div class="row decision">
        <button
          type="button"
          class="primary"
          disabled={!isReady}
          onClick={() => isReady && session.take(drop, preview)}
        >
          {t.useIt}
        </button>
        <button type="button" onClick={() => session.update({ drop: undefined })}>
          {t.cancel}
        </button>
        <span class="note" role="status">
          {status}
        </span>
      </div>
    </section>
  );
}
