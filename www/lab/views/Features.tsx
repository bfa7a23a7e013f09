// Which feature of the problem needs which level.
import type { RunResult } from "../../runtime/results.ts";

export function Features({ result: { features, levels } }: { result: RunResult }) {
  if (!features?.length) return null;
  const finest = levels.at(-1)?.level ?? 0;
  return (
    <div class="features">
      <p class="panel-title">What the levels must see before the bias is known</p>
      <ul>
        {features.map(({ name, level }) => (
          <li key={name} class={level !== null && level <= finest ? "note" : "note unresolved"}>
            <b>{level === null ? "No level" : `Level ${level}`}</b> for {name}
            {level !== null && level > finest && ": not reached"}
          </li>
        ))}
      </ul>
    </div>
  );
}
