// The site's light and dark switch. Figures follow the page's text colour by themselves.
import { recall, remember } from "./preferences.ts";

const KEY = "seepage-theme";
const root = document.documentElement;

const system = matchMedia("(prefers-color-scheme: dark)");
let chosen = recall(KEY);

function apply(): void {
  root.dataset.theme = chosen ?? (system.matches ? "dark" : "light");
}

apply();
system.addEventListener("change", apply);
addEventListener("click", ({ target }) => {
  if (target !== document.getElementById("theme")) return;
  const theme = (chosen = root.dataset.theme === "dark" ? "light" : "dark");
  apply();
  remember(KEY, theme);
});
