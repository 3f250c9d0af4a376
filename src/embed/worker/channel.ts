// Calls from one thread to an object on another. Errors keep their codes.

import { nodeModule, startThread, type Thread } from "../../runtime/platform.js";
import { type ErrorCode, messageOf, SemilagError } from "../../support/errors.js";

type Call = { readonly id: number; readonly name: string; readonly args: unknown[] };
type Fault = { readonly code: ErrorCode; readonly message: string; readonly setting?: string };
type Reply<Event> =
  { readonly id: number; readonly result?: unknown; readonly fault?: Fault } | { readonly event: Event };
type Method = (...args: never[]) => unknown;
type Waiter = { resolve(result: unknown): void; reject(error: Error): void };

/** On the worker: answers calls with the methods of what `make` returns, which may also `emit` events. */
export function serve<Event>(make: (emit: (event: Event) => void) => object): void {
  const port = nodeModule("worker_threads")?.parentPort ?? (self as unknown as MessagePort);
  const post = (reply: Reply<Event>): void => port.postMessage(reply);
  const service = make((event: Event): void => post({ event }));
  (port as MessagePort).onmessage = async ({ data: { id, name, args } }: MessageEvent<Call>): Promise<void> => {
    try {
      post({ id, result: await Reflect.get(service, name).apply(service, args) });
    } catch (error) {
      const { code, setting } =
        error instanceof SemilagError ? error : ({ code: "WORKER_FAILED", setting: undefined } as const);
      post({ id, fault: { code, setting, message: messageOf(error) } });
    }
  };
}

function usualRemedy(): string {
  return nodeModule("os")
    ? "Check that there is memory enough."
    : "Under a content security policy, allow blob: in worker-src, or pass workerUrl.";
}

export class Channel<Service extends { [Name in keyof Service]: Method }, Event = never> {
  private readonly waiting = new Map<number, Waiter>();
  private readonly thread: Thread;
  private calls = 0;
  private failure: SemilagError | undefined;

  /** `script` is the worker's source, or where it is. `remedy` is the advice if it fails. */
  constructor(
    script: string | URL,
    onEvent: (event: Event) => void = (): void => {},
    private readonly remedy: string = usualRemedy(),
  ) {
    const onReply = (reply: Reply<Event>): void => {
      if ("event" in reply) return void onEvent(reply.event);
      const { id, result, fault } = reply;
      const waiter = this.waiting.get(id);
      this.waiting.delete(id);
      if (this.waiting.size === 0) this.thread.release();
      if (fault) waiter?.reject(new SemilagError(fault.code, fault.message, { setting: fault.setting }));
      else waiter?.resolve(result);
    };
    try {
      this.thread = startThread(script, onReply as (reply: unknown) => void, (reason: string): void =>
        this.fail(reason),
      );
    } catch (error) {
      throw this.errorFor(messageOf(error));
    }
  }

  get isBusy(): boolean {
    return this.waiting.size > 0;
  }

  call<Name extends keyof Service>(
    name: Name,
    ...args: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    return new Promise((resolve: (result: never) => void, reject: Waiter["reject"]): void => {
      if (this.failure !== undefined) throw this.failure;
      const id = this.calls++;
      try {
        this.thread.post({ id, name, args });
      } catch (cause) {
        const remedy =
          "Write functions as expressions or arrays, or call createSimulation inside a worker of your own.";
        const message = `Only plain data can go to a worker (${messageOf(cause).slice(0, 100)}). ${remedy}`;
        throw new SemilagError("INVALID_SETTING", message, { cause });
      }
      this.thread.hold();
      this.waiting.set(id, { resolve, reject });
    });
  }

  /** Ends the worker at once. Calls, now and later, reject with `reason`. */
  close(reason: SemilagError): void {
    this.failure ??= reason;
    this.thread.stop();
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
  }

  fail(reason: string): void {
    this.close(this.errorFor(reason));
  }

  private errorFor(reason: string): SemilagError {
    return new SemilagError("WORKER_FAILED", `The worker failed: ${reason}. ${this.remedy}`);
  }
}
