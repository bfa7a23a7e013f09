import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function scratchFolder() {
  // Vite refuses macOS's link to this folder, and Windows's short names.
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), "seepage-")));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
