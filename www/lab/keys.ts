// Which keys are a figure's, and which its page's.
import { useEffect, useRef } from "preact/hooks";

/** When the control that has the focus is removed, the focus falls to the body. Its keys then stay with the figure last used. */
export function useStrayKeys(host: HTMLElement, press: (event: KeyboardEvent) => void): void {
  const latest = useRef(press);
  latest.current = press;
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let isLastUsed = host.contains(document.activeElement);
    for (const type of ["pointerdown", "focusin"])
      addEventListener(type, (event) => (isLastUsed = event.composedPath().includes(host)), { signal, capture: true });
    const isStray = ({ target }: Event) => target === document.body && (isLastUsed || host.hasAttribute("remember"));
    addEventListener("keydown", (event) => isStray(event) && latest.current(event), { signal });
    return () => controller.abort();
  }, []);
}

/**
 * Keeps from the page the keys that a control has a use for. A slide show sees only the element and not
 * the control within it, so it would turn a page at every arrow key.
 */
export function keepOwnKeys(event: KeyboardEvent): void {
  const [{ key }, target] = [event, event.target as Element];
  const isForInput =
    target.matches("select, textarea, [type=text]") ||
    (target.matches("[type=range]") && /^(Arrow|Home|End)/.test(key)) ||
    (key === " " && target.matches("button, summary, input"));
  if (event.defaultPrevented || (isForInput && key !== "Escape")) event.stopPropagation();
}
