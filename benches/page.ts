// How quickly the laboratory answers, in Chromium.
import type { Page } from "puppeteer-core";
import { inRounds, median, printTable } from "./report.ts";

/** Runs in the page before its own scripts. It notes each new soil and each plume that is drawn. */
const PROBE = `
  window.probe = { soils: [], plumes: [], longest: 0 };
  const draw = CanvasRenderingContext2D.prototype.drawImage;
  CanvasRenderingContext2D.prototype.drawImage = function (...args) {
    (this.canvas.role === "img" ? probe.plumes : probe.soils).push(performance.now());
    draw.apply(this, args);
  };
  // The browser reports every task of 50 ms or more.
  new PerformanceObserver((tasks) => tasks.getEntries().forEach(({ duration }) => (probe.longest = Math.max(probe.longest, duration)))).observe({ type: "longtask" });
  probe.find = (selector) => document.querySelector("seepage-figure").shadowRoot.querySelector(selector);
  probe.button = (text) => [...probe.find(".view").querySelectorAll("button")].find((button) => button.textContent === text);
  probe.until = async (ready) => { while (!ready()) await new Promise(requestAnimationFrame); };
  probe.sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
`;

export const FIRST_PLUME = "await probe.until(() => probe.plumes.length); return probe.plumes[0];";
const redraw = (slider: number, step: number) => `
  await probe.sleep(1500);
  const [slider, drawn, start] = [probe.find(".controls .slider:nth-child(${slider}) input"), probe.soils.length, performance.now()];
  slider.value = slider.valueAsNumber + ${step};
  slider.dispatchEvent(new Event("input"));
  await probe.until(() => probe.soils.length > drawn);
  return performance.now() - start;`;
const longestTask = (tab: number) => `
  probe.longest = 0;
  probe.find("[role=tab]:nth-child(${tab})").click();
  await probe.until(() => probe.find("[data-phase=running], [data-phase=done]"));
  probe.button("Tighten").click();
  await probe.sleep(100);
  await probe.sleep(3000);
  return probe.longest;`;
const STOP = `
  const start = performance.now();
  probe.button("Stop").click();
  await probe.until(() => probe.find("[data-phase=stopped]"));
  return performance.now() - start;`;
/** Until the promise has rejected and a new run has had a batch through the freed workers. */
const ABORT = `
  const [{ run }, controller] = [await import("./seepage.js"), new AbortController()];
  const running = run({ estimator: { rmse: 5e-4 } }, { signal: controller.signal }).catch(() => {});
  await probe.sleep(2500);
  const start = performance.now();
  controller.abort();
  await running;
  await run({ estimator: { method: "mc", level: 1, samples: 2 } });
  return performance.now() - start;`;

const STEPS = {
  "first plume after the page is asked for": FIRST_PLUME,
  "coarse redraw after the variance moves": redraw(1, 1),
  "after the correlation length first moves": redraw(2, 0.05),
  "after it moves on, into an embedding twice as wide": redraw(2, 0.2),
  "longest main-thread task over 50 ms, estimate view": longestTask(3),
  "longest main-thread task over 50 ms, answer view": longestTask(4),
  "Stop pressed until shown": STOP,
  "abort until a new run has finished": ABORT,
};

/** Opens the laboratory with nothing cached, and takes each step's time. */
export async function freshVisit(first: Page, url: string, steps: string[]): Promise<number[]> {
  const context = await first.browser().createBrowserContext();
  const page = await context.newPage();
  await page.setViewport({ width: 1280, height: 860 });
  await page.evaluateOnNewDocument(PROBE);
  await page.goto(url);
  const times: number[] = [];
  for (const step of steps) times.push((await page.evaluate(`(async () => { ${step} })()`)) as number);
  await context.close();
  return times;
}

export async function responsiveness(first: Page, url: string): Promise<void> {
  const [visits] = await inRounds(5, [() => freshVisit(first, `${url}#view=soil`, Object.values(STEPS))]);
  const rows = Object.keys(STEPS).map((name, step) => [
    name,
    median(visits.map((times) => times[step])),
    Math.max(...visits.map((times) => times[step])),
  ]);
  printTable("The laboratory in Chromium, in ms", ["", "median", "worst"], rows);
}

/** Two figures that differ only in showing their samples, each in a page of its own. */
export async function costOfDrawing(first: Page, url: string): Promise<void> {
  const rows = [];
  for (const rmse of [0.005, 0.003, 0.002]) {
    const estimates = new Set<number>();
    const runWith = (controls: string) => async () => {
      const page = await first.browser().newPage();
      await page.setViewport({ width: 1280, height: 860 });
      await page.goto(`${url}lecture.html`);
      const { seconds, estimate } = (await page.evaluate(`new Promise((resolve) => {
        addEventListener("seepage-result", ({ detail }) => resolve(detail));
        document.body.innerHTML = '<seepage-figure view="estimate" rmse="${rmse}" controls="${controls}"></seepage-figure>';
      })`)) as { seconds: number; estimate: number };
      await page.close();
      estimates.add(estimate);
      return seconds;
    };
    const [without, shown] = await inRounds(11, [runWith("run"), runWith("run samples")]);
    rows.push([
      String(rmse),
      median(without),
      median(shown),
      median(shown.map((seconds, k) => seconds / without[k])),
      estimates.size,
    ]);
  }
  printTable(
    "Drawing the samples of rain, in s",
    ["RMSE", "without", "with", "median ratio", "distinct estimates"],
    rows,
  );
}
