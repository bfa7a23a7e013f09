// The wait for the first plume, when all requests share one slow link.
import { readFileSync, readdirSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { lookup } from "mrmime";
import type { Page } from "puppeteer-core";
import { ISOLATION, serve } from "../scripts/lib/server.ts";
import { FIRST_PLUME, freshVisit } from "./page.ts";
import { inRounds, median, printTable } from "./report.ts";

const BYTES_A_MILLISECOND = 10e6 / 8 / 1000;
const ROUND_TRIP_MILLISECONDS = 40;
const CHUNK_BYTES = 16_384;

/** The server throttles, since a browser's own throttling may miss what its workers fetch. */
function slowRoutes(gzipped: boolean) {
  let freeAt = 0;
  const send = async (response: ServerResponse, body: Buffer) => {
    await sleep(ROUND_TRIP_MILLISECONDS);
    for (let start = 0; start < body.length; start += CHUNK_BYTES) {
      const chunk = body.subarray(start, start + CHUNK_BYTES);
      freeAt = Math.max(freeAt, performance.now()) + chunk.length / BYTES_A_MILLISECOND;
      await sleep(Math.max(0, freeAt - performance.now()));
      response.write(chunk);
    }
    response.end();
  };
  const route = (file: string) => {
    const plain = readFileSync(`dist/${file}`);
    const body = gzipped ? gzipSync(plain) : plain;
    const headers = {
      "Content-Type": lookup(file),
      "Cache-Control": "max-age=600",
      ...(gzipped && { "Content-Encoding": "gzip" }),
    };
    return [`/${file}`, (response: ServerResponse) => void send(response.writeHead(200, headers), body)] as const;
  };
  const files = readdirSync("dist").filter((file) => file.includes("."));
  return Object.fromEntries(files.map(route));
}

export async function onSlowLink(first: Page): Promise<void> {
  const rows = [];
  for (const gzipped of [true, false])
    for (const isolated of [false, true]) {
      const server = await serve({ root: "dist", headers: isolated ? ISOLATION : {}, routes: slowRoutes(gzipped) });
      const visit = async () => (await freshVisit(first, `${server.url}index.html`, [FIRST_PLUME]))[0];
      const [times] = await inRounds(7, [visit]);
      server.close();
      const name = `${gzipped ? "gzipped" : "uncompressed"}, ${isolated ? "shared memory" : "ordinary workers"}`;
      rows.push([name, median(times), Math.max(...times)]);
    }
  printTable("The first plume at 10 Mbit/s, in ms", ["", "median", "worst"], rows);
}
