// The tools for working on the picture.
import { useContext, useEffect } from "preact/hooks";
import { Shown, useTexts } from "../context.ts";
import { Icon } from "../controls/Icon.tsx";
import { GAUGE, RIVER, type Session, type Tool } from "../state/session.ts";
import { hintFor } from "./ToolSurface.tsx";

const TOOLS = {
  well: { places: "well" },
  spill: { places: "spill" },
  point: { places: "point" },
  wall: { isWall: true, size: 0.01, factor: 0.001 },
  river: RIVER,
  gauge: GAUGE,
} satisfies Record<string, Tool>;

export function Palette({ session }: { session: Session }) {
  const t = useTexts();
  const { tool, scenario } = session;
  useEffect(
    () => () => {
      if (Object.values<Tool | undefined>(TOOLS).includes(session.tool)) session.update({ tool: undefined });
    },
    [],
  );
  if (!useContext(Shown)("tools")) return null;
  const names = {
    well: t.wellTool,
    spill: t.spillTool,
    point: t.pointTool,
    wall: t.wallTool,
    river: t.riverTool,
    gauge: scenario?.truth ? t.drillTool : t.gaugeTool,
  };
  const isUsed: Partial<Record<keyof typeof TOOLS, boolean>> = {
    gauge: !!(scenario?.measurements ?? scenario?.truth),
    river: !!(scenario?.flow.aquifer ?? scenario?.flow.exchanges),
  };
  const offered = (Object.keys(TOOLS) as (keyof typeof TOOLS)[]).filter(
    (name) => (isUsed[name] ?? true) || tool === TOOLS[name],
  );
  return (
    <div class="palette no-print" role="group" aria-label={t.addToPicture}>
      {offered.map((name) => (
        <button
          key={name}
          type="button"
          aria-pressed={tool === TOOLS[name]}
          onClick={() => session.update({ tool: tool === TOOLS[name] ? undefined : TOOLS[name] })}
        >
          <Icon name={name} /> {names[name]}
        </button>
      ))}
      <p class="note desk" role="status">
        {tool ? hintFor(tool, t) : t.aboutEditing}
      </p>
    </div>
  );
}
