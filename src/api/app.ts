import type { RequestListener } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { limits } from "../model/limits";
import { excerpt, messageOf, Refusal } from "../model/refusal";
import { type Authenticated, bearerAuth, loopbackOnly } from "./access";
import type { ApiContext } from "./context";
import { Failure } from "./http/failure";
import { onboarding } from "./http/onboarding";
import { readingRoutes } from "./http/reading";
import { readRequest } from "./http/request";
import { workingRoutes } from "./http/working";
import { writingRoutes } from "./http/writing";

const routes = [...readingRoutes, ...writingRoutes, ...workingRoutes];
const guide = "/api/agent/onboarding";

/** Stride's routes under `/api`, and MCP at `/mcp`. */
export function createHandler(context: ApiContext): RequestListener {
  const { runtime } = context;
  const authenticated = bearerAuth(context);
  const limited = bodyLimit({
    maxSize: limits.requestBytes,
    onError: (c) => c.json({ error: `The body is larger than ${limits.requestBytes >> 20} MB.` }, 413),
  });

  const app = new Hono<Authenticated>({ strict: false });
  app.use(loopbackOnly);
  app.get(guide, (c) => c.json(onboarding(originOf(c), routes, runtime.config.settings)));
  for (const { method, path, handle } of routes) {
    app.on(method, `/api${path}`, authenticated, limited, async (c) => {
      const { body, location } = await handle(await readRequest(c, context));
      return location ? c.json(body, 201, { location }) : c.json(body);
    });
  }
  app.all("/mcp", authenticated, limited, async (c) => {
    if (c.req.method !== "POST") return c.json({ error: "This MCP server answers only POST." }, 405, { allow: "POST" });
    const { answerMcp } = await import("./mcp/server");
    return answerMcp(c.req.raw, runtime, c.get("caller"));
  });
  app.notFound((c) => c.json({ errors: { detail: "Not Found" } }, 404));
  app.onError((error, c) => {
    const { status, body } = failureOf(error);
    if (status === 500) context.log(`${c.req.method} ${c.req.path} failed: ${error.stack}`);
    return c.json(status === 404 ? body : { ...body, documentation: originOf(c) + guide }, status);
  });
  // Other extensions share this process and its globals.
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
}

function originOf(c: Context): string {
  return new URL(c.req.url).origin;
}

function failureOf(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (!(error instanceof Refusal))
    return new Failure(500, { error: "internal_server_error", message: excerpt(messageOf(error)) });
  if (error.code === "missing") return new Failure(404, { error: "Task not found" });
  return new Failure(error.code === "forbidden" ? 403 : 422, { error: error.message });
}
