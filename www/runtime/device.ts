// How much memory a run may take here.
import { BROWSER_BYTES } from "../generated/facts.ts";

const DESKTOP_MEBIBYTES = BROWSER_BYTES / 2 ** 20;
/** iOS is reported to end a tab at about 500 MB, and the page and its pictures need their share. */
const SMALL_MEBIBYTES = 384;
const PAGES_A_MEBIBYTE = 16;

export function memoryBudget(): number {
  const { userAgent, maxTouchPoints, deviceMemory = Infinity } = navigator as Navigator & { deviceMemory?: number };
  // An iPad calls itself a Macintosh.
  const isHandheld = /Mobi|Android|iPad/.test(userAgent) || (userAgent.includes("Macintosh") && maxTouchPoints > 1);
  return isHandheld || deviceMemory <= 2 ? SMALL_MEBIBYTES : DESKTOP_MEBIBYTES;
}

/** A browser reserves the maximum at once, so it is no more than the budget. */
export function sharedMemory(mebibytes: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: 4 * PAGES_A_MEBIBYTE, maximum: mebibytes * PAGES_A_MEBIBYTE, shared: true });
}
