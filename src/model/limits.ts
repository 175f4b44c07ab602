/** Sizes far above real use. Input past one of them is refused, and the oldest entries past a `kept` one are dropped. */
export const limits = {
  titleLength: 255,
  textLength: 1_000_000,
  pathLength: 4096,
  listLength: 200,
  files: 10_000,
  attachmentBytes: 10 * 1024 * 1024,
  attachments: 20,
  queuedMessages: 100,
  tasks: 20_000,
  automaticMoves: 40,
  requestBytes: 8 * 1024 * 1024,
  importBytes: 256 * 1024 * 1024,
  keptOutputLength: 64 * 1024,
  keptHistory: 200,
  keptRuns: 50,
} as const;

/** A longer delay makes a timer fire at once. */
export const longestTimerMs = 2 ** 31 - 1;
