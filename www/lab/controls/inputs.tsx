// Labelled inputs.
import { useEffect, useId, useState } from "preact/hooks";
import { useTexts } from "../context.ts";

interface SliderProps {
  label: string;
  value: number;
  range: [number, number];
  step: number;
  /** The range and step are then in powers of ten. */
  logarithmic?: boolean;
  /** Shown beside the label; the value if left out. */
  text?: string;
  onInput: (value: number) => void;
}

export function Slider({ label, value, range, step, logarithmic, text: given, onInput }: SliderProps) {
  const t = useTexts();
  const text = given ?? t.short(value);
  const id = useId();
  const fromPosition = (position: number) => (logarithmic ? Number((10 ** position).toPrecision(2)) : position);
  return (
    <div class="slider">
      <label for={id}>{label}</label>
      <span aria-hidden="true">{text}</span>
      <input
        id={id}
        type="range"
        min={range[0]}
        max={range[1]}
        step={step}
        value={logarithmic ? Math.log10(value) : value}
        aria-valuetext={text}
        onInput={(event) => onInput(fromPosition(event.currentTarget.valueAsNumber))}
      />
    </div>
  );
}

const marking = (id: string, error?: string) => ({
  "aria-invalid": error !== undefined,
  "aria-describedby": error ? `${id}-error` : undefined,
});

function Fault({ id, error }: { id: string; error?: string }) {
  return error ? (
    <p id={`${id}-error`} class="error">
      {error}
    </p>
  ) : null;
}

interface ChoiceProps<T extends string> {
  label: string;
  value: T;
  /** Each option's text, by its value. */
  options: Record<T, string> | [T, string][];
  /** An empty one only marks the control. */
  error?: string;
  onChange: (value: T) => void;
}

export function Choice<T extends string>({ label, value, options, error, onChange }: ChoiceProps<T>) {
  const id = useId();
  return (
    <div class="entry">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        {...marking(id, error)}
        onChange={(event) => onChange(event.currentTarget.value as T)}
      >
        {(Array.isArray(options) ? options : Object.entries<string>(options)).map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
      <Fault id={id} error={error} />
    </div>
  );
}

interface EntryProps {
  label: string;
  value: string;
  placeholder?: string;
  error?: string;
  onChange: (text: string) => void;
}

/** Keeps what is being typed, however often a running estimate redraws the page. */
export function Entry({ label, value, placeholder, error, onChange }: EntryProps) {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  useEffect(() => setTyped(undefined), [value]);
  const enter = (text: string) => {
    setTyped(undefined);
    onChange(text);
  };
  return (
    <div class="entry">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="text"
        value={typed ?? value}
        data-typing={typed === undefined ? undefined : ""}
        placeholder={placeholder}
        autocomplete="off"
        spellcheck={false}
        {...marking(id, error)}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onChange={(event) => enter(event.currentTarget.value)}
      />
      <Fault id={id} error={error} />
    </div>
  );
}

export function Toggle({
  label,
  checked,
  error,
  onChange,
}: {
  label: string;
  checked: boolean;
  error?: string;
  onChange: (checked: boolean) => void;
}) {
  return (
    <label class="toggle">
      <input
        type="checkbox"
        checked={checked}
        aria-invalid={error !== undefined}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}
