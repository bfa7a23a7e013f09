// A study's image as a field.
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { useTexts } from "../lab/context.ts";
import { COLOURS, type Scale, extent } from "../lab/draw/colours.ts";
import { Field, type Painter } from "../lab/draw/Field.tsx";
import { colourise, drawImage, pixelAt } from "../lab/draw/paint.ts";
import type { Pair } from "../runtime/scenario.ts";

/** As in src/studies/image.rs. */
export interface Image {
  shape: Pair;
  range: Pair;
  pixels: string;
}

/** `soil` holds logarithms, and `signed` is centred on zero. */
type Kind = "soil" | "plain" | "signed";

interface Props {
  title: string;
  description: string;
  note?: ComponentChildren;
  label: string;
  kind: Kind;
  image: Image;
  /** The image's own if left out. */
  range?: Pair;
  aspect?: number;
}

function scaleOf(kind: Kind, label: string, [low, high]: Pair): Scale {
  if (kind === "soil") return { label, colours: COLOURS.soil, range: extent([low, high]), logarithmic: true };
  if (kind === "plain") return { label, colours: COLOURS.map, range: extent([low, high]) };
  const reach = Math.max(-low, high);
  return { label, colours: COLOURS.difference, range: extent([-reach, reach]) };
}

export function ImageField({ image, kind, label, range = image.range, aspect = 1, ...panel }: Props) {
  const t = useTexts();
  const painter = useMemo((): Painter => {
    const [{ shape, pixels }, [low, high], scale] = [image, image.range, scaleOf(kind, label, range)];
    const values = new Float64Array(pixels.length / 2).map(
      (_, k) => low + ((high - low) * parseInt(pixels.slice(2 * k, 2 * k + 2), 16)) / 255,
    );
    return {
      scales: [scale],
      background: (context) => drawImage(context, colourise(values, scale, new ImageData(...shape)), false),
      describe(point) {
        const value = values[pixelAt(shape, point)];
        return `${label} ≈ ${t.figure(kind === "soil" ? 10 ** value : value, 2)}`;
      },
    };
  }, [image.pixels, ...image.range, ...range, t]);
  return <Field {...panel} aspect={aspect} painter={painter} />;
}
