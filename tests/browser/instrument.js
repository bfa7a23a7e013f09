// Runs in each page before its own scripts. It keeps track of workers, events and downloads, and
// finds parts of a figure.
export function instrument() {
  window.workers = [];
  // Calls to workers wait here while `window.holds` says so, and a run then cannot end.
  const held = [];
  window.release = () => {
    window.holds = undefined;
    for (const post of held.splice(0)) post();
  };
  window.Worker = class extends Worker {
    constructor(url, options) {
      super(url, options);
      window.workers.push(Object.assign(this, { role: options?.name, alive: true, messages: 0 }));
      this.addEventListener("message", ({ data }) => {
        this.messages++;
        window.sharedMemory = data.value?.memory ?? window.sharedMemory;
      });
    }
    postMessage(call, ...rest) {
      if (window.holds?.(call)) held.push(() => super.postMessage(call, ...rest));
      else super.postMessage(call, ...rest);
    }
    terminate() {
      this.alive = false;
      super.terminate();
    }
  };
  window.events = [];
  for (const type of ["result", "study-result", "progress", "error"]) {
    addEventListener(`seepage-${type}`, ({ detail, target }) => window.events.push({ type, detail, id: target.id }));
  }
  addEventListener("securitypolicyviolation", (event) =>
    window.events.push({ type: "violation", detail: event.violatedDirective }),
  );
  window.downloads = [];
  const [blobs, createObjectURL] = [new Map(), URL.createObjectURL];
  URL.createObjectURL = (blob) => [...blobs.set(createObjectURL(blob), blob).keys()].at(-1);
  HTMLAnchorElement.prototype.click = function () {
    window.downloads.push({ name: this.download, blob: blobs.get(this.href) });
  };
  window.figure = (id) => (id ? document.getElementById(id) : document.querySelector("seepage-figure, seepage-study"));
  window.inFigure = (selector, id) => window.figure(id).shadowRoot?.querySelector(selector);
  /** The enabled control with exactly this text or label. */
  window.control = (text) => {
    const candidates = [...(window.inFigure(".seepage")?.querySelectorAll("button, summary, label, input") ?? [])];
    const found = candidates.find((element) => element.textContent.trim() === text || element.ariaLabel === text);
    const control = found?.control ?? found;
    return control?.disabled ? undefined : control;
  };
  /** Clicks if a pointer could: the element is there, and nothing covers it. */
  window.tryClick = (element) => {
    if (!element) return false;
    element.scrollIntoView({ block: "nearest", behavior: "instant" });
    const { x, y, width, height } = element.getBoundingClientRect();
    const hit = element.getRootNode().elementFromPoint(x + width / 2, y + height / 2);
    if (!element.contains(hit) && hit?.closest("label")?.control !== element) return false;
    element.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true, composed: true }));
    element.focus({ preventScroll: true });
    element.click();
    return true;
  };
}
