// What a figure learns from the page around it.

/** Whether the text around an element is light, which means that its page is dark. */
export function pageIsDark(element: Element): boolean {
  // A canvas reads any colour syntax.
  const context = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  if (!context) return false;
  context.fillStyle = getComputedStyle(element.parentElement ?? element).color;
  context.fillRect(0, 0, 1, 1);
  const [red, green, blue] = context.getImageData(0, 0, 1, 1).data;
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 150;
}

/** The nearest `lang`, across shadow roots too. */
export function languageTagOf(element: Element): string {
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  return element.closest("[lang]")?.getAttribute("lang") ?? (host ? languageTagOf(host) : "");
}

/** Calls back when the page may have changed its theme or language, until the signal is aborted. */
export function watchTheme(changed: () => void, signal: AbortSignal): void {
  const observer = new MutationObserver(changed);
  for (const root of [document.documentElement, document.body]) observer.observe(root, { attributes: true });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", changed, { signal });
  // Some pages fade from one theme to the other.
  document.body.addEventListener("transitionend", (event) => event.target === document.body && changed(), { signal });
  signal.addEventListener("abort", () => observer.disconnect());
}

/** Reports whether an element is in or near the viewport, until the signal is aborted. */
export function watchVisibility(element: Element, changed: (visible: boolean) => void, signal: AbortSignal): void {
  const observer = new IntersectionObserver((entries) => changed(entries[entries.length - 1].isIntersecting), {
    rootMargin: "50px",
  });
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

/** Reports for how many seconds the browser had frozen the page, when it thaws. */
export function watchFreezing(thawed: (seconds: number) => void, signal: AbortSignal): void {
  let frozenAt = Date.now();
  document.addEventListener("freeze", () => (frozenAt = Date.now()), { signal });
  document.addEventListener("resume", () => thawed((Date.now() - frozenAt) / 1000), { signal });
}

/** Lets `<input data-figure="ID" name="ATTRIBUTE">` anywhere in the page set that figure's attribute. */
export function connectHostInputs(attributes: string[]): void {
  document.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    const figure = document.getElementById(target.dataset.figure ?? "");
    const takesIt =
      figure?.localName === "seepage-study"
        ? /^(?!on)[a-z-]+$/.test(target.name)
        : figure?.localName === "seepage-figure" && attributes.includes(target.name);
    if (takesIt && target.value !== "") figure?.setAttribute(target.name, target.value);
  });
}
