// `npm start`, or `npm start watch`
import { ISOLATION, serve } from "../lib/server.ts";
import { watchSources } from "../lib/watch.ts";

const words = process.argv.slice(3);
if (words.some((word) => !["watch", "--watch"].includes(word))) throw new Error("The only option is: npm start watch");
await import("./build.ts");

// The last two let your own pages embed figures from this server.
const options = {
  root: "dist",
  headers: { ...ISOLATION, "Access-Control-Allow-Origin": "*", "Cross-Origin-Resource-Policy": "cross-origin" },
  routes: words.length > 0 ? watchSources() : undefined,
};
const server = await serve({ ...options, port: Number(process.env.PORT ?? 8080) }).catch((error: unknown) => {
  // A port that was asked for must be the one used; the default may give way.
  if (process.env.PORT) throw error;
  return serve(options);
});
console.log(`\nSeepage is at ${server.url}`);
