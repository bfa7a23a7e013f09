// Builds again when a source changes, and has the open pages reload.
import { type FSWatcher, readFileSync, readdirSync, watch } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import type { ServerOptions } from "./server.ts";
import { announce, execute } from "./shell.ts";

const SOURCES = ["www", "docs", "src"];
/** An editor may write a file in several steps. */
const QUIET_MILLISECONDS = 100;
const EVENTS = "/rebuilt";

function foldersIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  const inner = entries.filter((entry) => entry.isDirectory() && entry.name !== "generated");
  return [folder, ...inner.flatMap(({ name }) => foldersIn(join(folder, name)))];
}

/** Returns the routes through which pages hear of a new build. */
export function watchSources(): ServerOptions["routes"] {
  const listeners = new Set<ServerResponse>();
  let timer: NodeJS.Timeout | undefined;
  let builds = Promise.resolve();
  let isQueued = false;

  // In a process of its own, since the build imports some of the sources.
  const rebuild = async () => {
    isQueued = false;
    try {
      watchFolders();
      await execute(process.execPath, ["scripts/task.mjs", "build"]);
      for (const listener of listeners) listener.write("data: reload\n\n");
      announce("Rebuilt");
    } catch {
      announce("The build failed, and the last good one is still served");
    }
  };
  const onChange = (_event: string, file: string | null) => {
    if (file === "generated") return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (!isQueued) builds = builds.then(rebuild);
      isQueued = true;
    }, QUIET_MILLISECONDS);
  };
  // Node's recursive mode loses a file on Linux once an editor has saved it by renaming.
  let watchers: FSWatcher[] = [];
  const watchFolders = () => {
    for (const watcher of watchers) watcher.close();
    watchers = SOURCES.flatMap(foldersIn).map((folder) => watch(folder, onChange).on("error", () => undefined));
  };
  watchFolders();
  watch(".", (event, file) => file === "index.html" && onChange(event, file));

  return {
    // Every page of the site loads this script.
    "/theme.js": (response) => {
      const reload = `new EventSource("${EVENTS}").onmessage = () => location.reload();`;
      response.setHeader("Content-Type", "text/javascript").end(readFileSync("dist/theme.js", "utf8") + reload);
    },
    [EVENTS]: (response) => {
      response.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
      listeners.add(response.on("close", () => listeners.delete(response)));
    },
  };
}
