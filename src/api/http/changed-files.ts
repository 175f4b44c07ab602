import { gunzipSync } from "node:zlib";
import * as z from "zod";
import { limits } from "../../model/limits";
import { listOf, relativePath } from "./field-types";

const maxBytes = 5 * 1024 * 1024;
const maxDiffLines = 500;

const packedSchema = z.object({ encoding: z.enum(["base64", "gzip+base64"]), data: z.string() });

function unpack(value: unknown, context: z.RefinementCtx): unknown {
  const packed = packedSchema.safeParse(value).data;
  if (!packed) return value;
  try {
    const bytes = Buffer.from(packed.data, "base64");
    return JSON.parse(String(packed.encoding === "base64" ? bytes : gunzipSync(bytes, { maxOutputLength: maxBytes })));
  } catch {
    context.addIssue({ code: "custom", message: `must be a JSON array of at most 5 MB, as ${packed.encoding}` });
    return z.NEVER;
  }
}

const diff = z
  .string()
  .max(maxBytes, "must be at most 5 MB")
  .refine((text) => text.trimEnd().split("\n").length <= maxDiffLines, `must have at most ${maxDiffLines} lines`);

/** A list of files with their diffs, as it is or packed. */
export const changedFilesSchema = z.preprocess(
  unpack,
  listOf(z.object({ path: relativePath, diff: diff.nullish() }), limits.files).refine(
    (files) => Buffer.byteLength(JSON.stringify(files)) <= maxBytes,
    "must be at most 5 MB",
  ),
);
