// A worker's end of its calls.
import { type ErrorKind, messageOf } from "./errors.ts";

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; value: unknown } | { id: number; kind: ErrorKind; message: string; field?: string };

/** The typed arrays in a value or its fields, which are moved to the page and not copied. */
function buffersIn(value: unknown): Transferable[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value
    ? Object.values(value)
        .filter((field) => ArrayBuffer.isView(field))
        .flatMap(buffersIn)
    : [];
}

async function answer<S>(service: S, { id, method, args }: Call): Promise<void> {
  try {
    const value = await (service[method as keyof S] as (...args: unknown[]) => unknown)(...args);
    postMessage({ id, value } satisfies Reply, { transfer: buffersIn(value) });
  } catch (error) {
    const { kind = "crash", field } = error as { kind?: ErrorKind; field?: string };
    postMessage({ id, kind, message: messageOf(error), field } satisfies Reply);
  }
}

/** Answers calls to the service's methods, in the order they come. */
export function answerCalls(service: object): void {
  let queue = Promise.resolve();
  addEventListener("message", ({ data }: MessageEvent<Call>) => {
    queue = queue.then(() => answer(service, data));
  });
}
