// A slide show sees only the element and not the control within it, so it would turn a page at every arrow key.

/** Keeps from the page the keys that a control has a use for. */
export function keepOwnKeys(event: KeyboardEvent): void {
  const [{ key }, target] = [event, event.target as Element];
  const isForInput =
    target.matches("select, textarea, [type=text]") ||
    (target.matches("[type=range]") && /^(Arrow|Home|End)/.test(key)) ||
    (key === " " && target.matches("button, summary, input"));
  if (event.defaultPrevented || (isForInput && key !== "Escape")) event.stopPropagation();
}
