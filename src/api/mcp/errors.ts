import { excerpt } from "../../model/refusal";

const longestError = 800;

/** The SDK words its own errors, and quotes all of an unknown tool's name, of unknown keys and of zod's issues. */
export async function withShortErrors(response: Response): Promise<Response> {
  if (!response.headers.get("content-type")?.includes("json")) return response;
  const answer: unknown = await response.json();
  return new Response(JSON.stringify(answer, shortenErrors), response);
}

function shortenErrors(key: string, value: unknown): unknown {
  const isError = key === "error" || (key === "result" && (value as { isError?: boolean }).isError);
  if (!isError) return value;
  return JSON.parse(JSON.stringify(value), (_key, inner: unknown) =>
    typeof inner === "string" ? excerpt(inner, longestError) : inner,
  );
}
