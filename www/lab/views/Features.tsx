// Which feature of the problem needs which level.
import type { RunResult } from "../../runtime/results.ts";
import { useTexts } from "../context.ts";
import { inPageWords } from "../state/field-names.ts";

export function Features({ result: { features, levels, phrases } }: { result: RunResult }) {
  const t = useTexts();
  if (!features?.length) return null;
  const finest = levels.at(-1)?.level ?? 0;
  return (
    <div class="features">
      <p class="panel-title">{t.featuresTitle}</p>
      <ul>
        {features.map(({ name, level }, k) => (
          <li key={name} class={level !== null && level <= finest ? "note" : "note unresolved"}>
            <b>{level === null ? t.noLevel : t.levelNumber({ level })}</b>{" "}
            {t.forFeature({ name: inPageWords(t.say(name, phrases?.features?.[k]), t) })}
            {level !== null && level > finest && `: ${t.notReached}`}
          </li>
        ))}
      </ul>
    </div>
  );
}
