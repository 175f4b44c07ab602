import * as z from "zod";
import { nameSchema } from "./input";

/** The project's app, as it runs for one task. The keeper knows it by `process`. */
export const appSchema = z.discriminatedUnion("state", [
  /** It has no address: not yet, or not while it restarts. */
  z.object({ state: z.literal("starting"), process: z.string() }),
  z.object({ state: z.literal("serving"), process: z.string(), url: z.string() }),
  z.object({ state: z.literal("stopping"), process: z.string() }),
  /** `reason` is the rest of a sentence that starts with "The app". */
  z.object({ state: z.literal("ended"), reason: z.string() }),
]);
export type App = z.infer<typeof appSchema>;

/** The keeper's signal that an app answers at `url`, or no longer does. */
export const servingSchema = z.object({ type: z.literal("serving"), url: z.string().optional() });
export type Serving = z.infer<typeof servingSchema>;

const oneTask = z.object({ task: nameSchema.min(1) });
export const appOperationSchemas = { runApp: oneTask, stopApp: oneTask };

export interface AppResults {
  runApp: { url: string };
}

export function appProcess({ app }: { app?: App }): string | undefined {
  return app?.state === "ended" ? undefined : app?.process;
}

/** The app's log is kept beside the output of runs, under this id. */
export function appLogId({ uuid }: { uuid: string }): string {
  return `app-${uuid}`;
}
