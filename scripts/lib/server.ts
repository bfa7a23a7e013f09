// Serves a folder on the loopback address, for `npm start`, tests and benchmarks.
import { type IncomingMessage, type ServerResponse, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { lookup } from "mrmime";
import sirv from "sirv";

/** With these a page may use shared memory. */
export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

export interface ServerOptions {
  root: string;
  /** Any free port if left out. */
  port?: number;
  headers?: Record<string, string>;
  /** The path under which the root is served. */
  base?: string;
  /** Extra files by their path, which may be added to later. */
  pages?: Record<string, string>;
  /** Answers in place of a file, by their path. */
  routes?: Record<string, (response: ServerResponse) => void>;
}

export interface Server {
  url: string;
  /** The path of each request so far. */
  requests: string[];
  close(): void;
}

export function serve({ root, port = 0, headers, base = "/", pages, routes }: ServerOptions): Promise<Server> {
  const requests: string[] = [];
  // In this mode it reads the disk for each request, and browsers keep nothing.
  const files = sirv(root, { dev: true });
  const answer = (request: IncomingMessage, response: ServerResponse) => {
    const [path] = (request.url ?? "/").split("?");
    if (pages) requests.push(request.url ?? "");
    for (const [name, value] of Object.entries(headers ?? {})) response.setHeader(name, value);
    const [page, route] = [pages?.[path], routes?.[path]];
    if (route) route(response);
    else if (page !== undefined) response.setHeader("Content-Type", `${lookup(path)}; charset=utf-8`).end(page);
    else if (path.startsWith(base)) files(Object.assign(request, { url: path.slice(base.length - 1) }), response);
    else response.writeHead(404).end();
  };
  const server = createServer(answer);
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      resolve({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`, requests, close });
    });
  });
}
