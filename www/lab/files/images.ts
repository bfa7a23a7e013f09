// Plots and fields as files. They are made for paper, so they are light whatever the theme.
import { type Scale, gradientStops } from "../draw/colours.ts";
import { download } from "./download.ts";

const SVG_STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linejoin",
  "font-size",
];
const PNG_SCALE = 3;
/** Along a saved field's longer side: 15 cm at 300 dots an inch. */
const FIELD_PIXELS = 1800;

/** A copy that needs no style sheet. Attributes are used because every SVG reader knows them. */
function standaloneSvg(title: string, svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll("*");
  svg.classList.add("paper");
  svg.querySelectorAll("*").forEach((element, index) => {
    const style = getComputedStyle(element);
    for (const name of SVG_STYLES) copies[index].setAttribute(name, style.getPropertyValue(name));
  });
  svg.classList.remove("paper");
  const { width, height } = svg.viewBox.baseVal;
  for (const [name, value] of Object.entries({ width, height, "font-family": "sans-serif" }))
    copy.setAttribute(name, String(value));
  copy.prepend(Object.assign(document.createElementNS(svg.namespaceURI, "title"), { textContent: title }));
  return new XMLSerializer().serializeToString(copy);
}

function savePng(
  title: string,
  width: number,
  height: number,
  draw: (context: CanvasRenderingContext2D) => void,
): void {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d");
  if (!context) return;
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, height);
  draw(context);
  canvas.toBlob((blob) => blob && download(title, "png", blob));
}

function imageOf(svg: string): Promise<HTMLImageElement> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  return new Promise((resolve) => (image.onload = () => resolve(image)));
}

export async function savePlot(title: string, svg: SVGSVGElement, format: "svg" | "png"): Promise<void> {
  const text = standaloneSvg(title, svg);
  if (format === "svg") return download(title, "svg", text);
  const image = await imageOf(text);
  const [width, height] = [PNG_SCALE * image.width, PNG_SCALE * image.height];
  savePng(title, width, height, (context) => context.drawImage(image, 0, 0, width, height));
}

interface FieldPicture {
  title: string;
  layers: ((context: CanvasRenderingContext2D) => void)[];
  /** On the screen, in pixels. */
  size: [number, number];
  scales: (Scale & { ends: string[] })[];
  annotations?: SVGSVGElement | null;
}

/** The title, the layers on top of each other with any annotations, and a colour bar for each scale. It is drawn anew for print. */
export async function saveField({ title, layers, size, scales, annotations }: FieldPicture): Promise<void> {
  const density = FIELD_PIXELS / Math.max(...size);
  const [across, down] = size.map((side) => Math.round(side * density));
  // The annotations' view box starts before the field, by the width of the rim.
  const rim = Math.round(Math.max(12, -(annotations?.viewBox.baseVal.x ?? 0)) * density);
  const overlay = annotations && (await imageOf(standaloneSvg(title, annotations)));
  const [width, height] = [across + 2 * rim, down + 2 * rim];
  const unit = Math.max(24, width / 40);
  savePng(title, width, Math.round(height + unit * (2 + 3 * scales.length)), (context) => {
    [context.font, context.fillStyle] = [`bold ${unit}px sans-serif`, "#222"];
    context.fillText(title, rim, 1.5 * unit, across);
    context.translate(0, 2 * unit);
    for (const layer of layers) {
      const canvas = Object.assign(document.createElement("canvas"), { width: across, height: down });
      canvas.dataset.density = String(density);
      const own = canvas.getContext("2d");
      if (own) layer(own);
      context.drawImage(canvas, rim, rim);
    }
    if (overlay) context.drawImage(overlay, 0, 0, width, height);
    context.font = `${unit}px sans-serif`;
    scales.forEach(({ colours, label, ends }, row) => {
      const [top, ramp] = [height + (3 * row + 0.3) * unit, context.createLinearGradient(rim, 0, rim + across, 0)];
      gradientStops(colours).forEach((colour, stop, all) => ramp.addColorStop(stop / (all.length - 1), colour));
      context.fillStyle = ramp;
      context.fillRect(rim, top, across, 0.8 * unit);
      context.fillStyle = "#222";
      (["left", "center", "right"] as const).forEach((align, column) => {
        context.textAlign = align;
        context.fillText(
          [ends[0], label, ends[1]][column],
          rim + (column * across) / 2,
          top + 1.9 * unit,
          0.7 * across,
        );
      });
    });
  });
}
