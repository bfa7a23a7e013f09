// What only the whole laboratory needs. It is loaded on demand, as a file of its own.
import "./common.ts";
import styles from "./styles/laboratory.css";

export { Memory } from "./files/memory.ts";
export { Laboratory } from "./Laboratory.tsx";

export const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);
