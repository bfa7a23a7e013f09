// A few sizes as bars on one scale.
import { useTexts } from "../context.ts";

/** A size that is null is unknown. */
export function Meters({ rows }: { rows: (readonly [label: string, size: number | null, tone: string])[] }) {
  const t = useTexts();
  const widest = Math.max(...rows.map(([, size]) => size ?? 0)) || 1;
  return (
    <>
      {rows.map(([label, size, tone]) => (
        <div key={label} class="meter">
          <span>{label}</span>
          <span>{size === null ? t.unknown : t.figure(size, 2)}</span>
          <div
            class={`bar ${size === null ? "unknown" : tone}`}
            style={{ width: `${(100 * (size ?? widest)) / widest}%` }}
          />
        </div>
      ))}
    </>
  );
}
