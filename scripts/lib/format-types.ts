// Writes the TypeScript types of scenarios and results, from the schema of the Rust ones.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { type JSONSchema, compile } from "json-schema-to-typescript";
import { writePhraseTypes } from "./languages.ts";

export async function writeFormatTypes(): Promise<void> {
  const schema = JSON.parse(readFileSync("www/runtime/formats.schema.json", "utf8")) as JSONSchema;
  const bannerComment = "// Generated from the Rust types; see src/formats/schema.rs.";
  const types = await compile(schema, "Written", { additionalProperties: false, bannerComment });
  mkdirSync("www/generated", { recursive: true });
  writeFileSync("www/generated/formats.ts", types);
  writePhraseTypes();
}
