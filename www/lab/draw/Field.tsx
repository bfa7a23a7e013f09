// A field on canvas: sharp on dense screens, with values under the pointer and colour bars.
import type { ComponentChildren } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Texts } from "../../languages/texts.ts";
import type { Pair } from "../../runtime/scenario.ts";
import { Magnification, useTexts } from "../context.ts";
import type { Clock } from "../state/clock.ts";
import { type Scale, gradientStops, sharedDigits } from "./colours.ts";
import { Panel } from "./Panel.tsx";
import { useWidth } from "./use-width.ts";

export interface Painter {
  /** What does not change with time, and what does. */
  background(context: CanvasRenderingContext2D): void;
  foreground?(context: CanvasRenderingContext2D, share: number): void;
  /** The values at a point given as shares of the width and height. */
  describe(point: Pair): string;
  scales: Scale[];
}

interface Props {
  title: string;
  /** The text alternative. */
  description: string;
  note?: ComponentChildren;
  /** Width over height. */
  aspect: number;
  painter?: Painter;
  clock?: Clock;
  busy?: boolean;
  /** Whether the picture is not that of the present inputs. */
  faded?: boolean;
  exports?: Record<string, () => void>;
  /** What is drawn over and around the field, given its size in pixels. */
  annotate?: (size: Pair) => ComponentChildren;
  /** What follows the colour bars. */
  children?: ComponentChildren;
}

export function endLabels({ range, logarithmic }: Scale, t: Texts): string[] {
  return range.map((end) => (logarithmic ? t.figure(10 ** end, 2) : t.figure(end, 2 + sharedDigits(range))));
}

function captionOf({ label, logarithmic }: Scale, t: Texts): string {
  return logarithmic ? t.onLogScale({ label }) : label;
}

function ColourBar({ scale }: { scale: Scale }) {
  const t = useTexts();
  const [low, high] = endLabels(scale, t);
  return (
    <div class="colour-bar">
      <div class="ramp" style={{ background: `linear-gradient(to right, ${gradientStops(scale.colours).join()})` }} />
      <span>{low}</span>
      <span>{captionOf(scale, t)}</span>
      <span>{high}</span>
    </div>
  );
}

const ARROWS: Record<string, Pair> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Moves a point by the arrow key that was pressed, if one was. */
export function nudged(event: KeyboardEvent, [x, y]: Pair): Pair | undefined {
  if (!(event.key in ARROWS)) return undefined;
  event.preventDefault();
  const [dx, dy] = ARROWS[event.key];
  return [Math.max(0, Math.min(1, x + dx / 32)), Math.max(0, Math.min(1, y + dy / 32))];
}

export function shareUnder({ clientX, clientY }: PointerEvent, element: Element): Pair {
  const { left, top, width, height } = element.getBoundingClientRect();
  return [(clientX - left) / width, (clientY - top) / height].map((share) => Math.max(0, Math.min(1, share))) as Pair;
}

export function Field({
  title,
  description,
  note,
  aspect,
  painter,
  clock,
  busy,
  faded,
  exports,
  annotate,
  children,
}: Props) {
  const t = useTexts();
  const [frame, width] = useWidth<HTMLDivElement>();
  const [back, front, readout] = [
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLOutputElement>(null),
  ];
  const [probe, setProbe] = useState<Pair>();
  const density = devicePixelRatio * useContext(Magnification);
  const pixels = {
    width: Math.round(width * density),
    height: Math.round((width * density) / aspect),
    "data-density": density,
  };
  const cleared = (canvas: HTMLCanvasElement | null) => {
    const context = width > 0 ? canvas?.getContext("2d") : undefined;
    context?.clearRect(0, 0, pixels.width, pixels.height);
    return context;
  };

  useLayoutEffect(() => {
    const context = cleared(back.current);
    if (context) painter?.background(context);
  }, [painter, pixels.width, pixels.height]);
  useLayoutEffect(() => {
    const redraw = () => {
      const context = cleared(front.current);
      if (context) painter?.foreground?.(context, clock?.share ?? 1);
      if (readout.current) readout.current.value = (probe && painter?.describe(probe)) ?? "";
    };
    redraw();
    return clock?.listen(redraw);
  }, [painter, pixels.width, pixels.height, probe]);

  const save = () => {
    if (!painter) return;
    const scales = painter.scales.map((scale) => ({ ...scale, label: captionOf(scale, t), ends: endLabels(scale, t) }));
    const layers = [
      (context: CanvasRenderingContext2D) => painter.background(context),
      (context: CanvasRenderingContext2D) => painter.foreground?.(context, clock?.share ?? 1),
    ];
    const annotations = frame.current?.querySelector<SVGSVGElement>(".annotations");
    void import("../files/images.ts").then(({ saveField }) =>
      saveField({ title, layers, size: [width, width / aspect], scales, annotations }),
    );
  };
  const follow = (event: PointerEvent) => setProbe(shareUnder(event, event.currentTarget as Element));
  return (
    <Panel title={title} note={note} exports={{ PNG: save, ...exports }}>
      <div class={faded ? "field faded" : "field"} ref={frame} style={{ aspectRatio: aspect }} aria-busy={busy}>
        <canvas ref={back} {...pixels} aria-hidden="true" />
        <canvas
          ref={front}
          {...pixels}
          role="img"
          aria-label={`${description} ${t.arrowsRead}`}
          tabIndex={0}
          onPointerMove={follow}
          onPointerDown={follow}
          onPointerLeave={(event) => event.pointerType !== "touch" && setProbe(undefined)}
          onKeyDown={(event) => setProbe(nudged(event, probe ?? [0.5, 0.5]) ?? probe)}
          onBlur={() => setProbe(undefined)}
        />
        {probe && <span class="probe" style={{ left: `${100 * probe[0]}%`, top: `${100 * probe[1]}%` }} />}
        <output ref={readout} class="readout" aria-live={clock?.playing ? "off" : "polite"} />
        {width > 0 && annotate?.([width, width / aspect])}
      </div>
      <div class="colour-bars">
        {painter?.scales.map((scale) => (
          <ColourBar key={scale.label} scale={scale} />
        ))}
      </div>
      {children}
    </Panel>
  );
}
