// What differs between Node and browsers. Node's modules are looked up at run time, so that bundlers
// see no import of them.
import type * as fs from "node:fs";
import type * as os from "node:os";
import type * as workerThreads from "node:worker_threads";
import type * as zlib from "node:zlib";

interface Builtins {
  zlib: typeof zlib;
  fs: typeof fs;
  os: typeof os;
  worker_threads: typeof workerThreads;
}

export function nodeModule<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}

export function availableBytes(): number {
  const total = nodeModule("os")?.totalmem() ?? Infinity;
  return Math.min(total, globalThis.process?.constrainedMemory?.() || Infinity);
}

export function readIfPresent(path: string): string | undefined {
  try {
    return nodeModule("fs")?.readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

/** The bytes that ulimit -v allows, on Linux. */
export function addressLimit(): number {
  return Number(/space +(\d+)/.exec(readIfPresent("/proc/self/limits") ?? "")?.[1] ?? Infinity);
}

/** The cores' worth of time that this process's control group and those above it allow, in either version. */
export function cpuQuota(read: (path: string) => string | undefined = readIfPresent): number {
  const root = "/sys/fs/cgroup";
  let cores = Infinity;
  // Version 2 names no controllers. Version 1 may mount `cpu` together with others.
  for (const line of [/^0:():(.*)/m, /:([\w,]*\bcpu\b[\w,]*):(.*)/]) {
    const [, controllers = "cpu", group = ""] = line.exec(read("/proc/self/cgroup") ?? "") ?? [];
    for (const parts = group.split("/"); parts.length > 0; parts.pop()) {
      // A container may have its own group mounted as the root, so the path's first parts may be missing.
      for (let first = parts.length; first > 0; first--) {
        const path = ["", ...parts.slice(first)].join("/");
        const older = (name: string): string | undefined =>
          read(`${root}/cpu${path}/cpu.cfs_${name}_us`) ?? read(`${root}/${controllers}${path}/cpu.cfs_${name}_us`);
        const [quota, period] = read(`${root}${path}/cpu.max`)?.split(" ") ?? [older("quota"), older("period")];
        if (Number(quota) > 0 && Number(period) > 0) cores = Math.min(cores, Number(quota) / Number(period));
      }
    }
  }
  return cores;
}

export function usableCores(): number {
  const cores = nodeModule("os")?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
  // A thread for which there are no addresses ends the process. Node takes 1 GiB, and a sweep's worker up to as much.
  return Math.max(1, Math.floor(Math.min(cores, cpuQuota(), addressLimit() / 2 ** 30 - 1)));
}

/** Browsers share memory between threads only on cross-origin-isolated pages. */
export function canShareMemory(): boolean {
  if (nodeModule("worker_threads") !== undefined) return true;
  return globalThis.crossOriginIsolated === true && typeof Worker === "function";
}

/** Lets timers, signals and painting run. Unlike a timer, it is neither delayed nor throttled. */
export function yieldToHost(): Promise<void> {
  return new Promise((resolve: () => void): void => {
    const soon = (globalThis as { setImmediate?: (task: () => void) => void }).setImmediate;
    if (soon !== undefined) {
      soon(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export interface Thread {
  post(message: unknown): void;
  /** From now on, the thread keeps the process alive, or doesn't. */
  hold(): void;
  release(): void;
  stop(): void;
}

/** Runs a script, given as its source or its URL, on a new thread. `onEnd` hears of any end but `stop`. */
export function startThread(
  script: string | URL,
  onMessage: (message: unknown) => void,
  onEnd: (reason: string) => void,
): Thread {
  const node = nodeModule("worker_threads");
  const isSource = typeof script === "string";
  if (node !== undefined) {
    // Node would set aside 512 MB of addresses for each thread's code.
    const worker = new node.Worker(script, { eval: isSource, execArgv: [], resourceLimits: { codeRangeSizeMb: 64 } });
    worker.on("message", onMessage);
    worker.on("error", (error: Error): void => onEnd(error.message));
    worker.on("exit", (code: number): void => onEnd(`it exited with code ${code}`));
    return {
      post: (message: unknown): void => worker.postMessage(message),
      hold: (): void => worker.ref(),
      release: (): void => worker.unref(),
      stop: (): void => void worker.terminate(),
    };
  }
  const url = isSource ? URL.createObjectURL(new Blob([script], { type: "text/javascript" })) : script;
  const worker = new Worker(url, { type: isSource ? "classic" : "module" });
  worker.onmessage = ({ data }: MessageEvent): void => onMessage(data);
  worker.onerror = (event: ErrorEvent): void =>
    onEnd(event.message ?? "the page does not allow it, or its script is missing");
  return {
    post: (message: unknown): void => worker.postMessage(message),
    hold(): void {},
    release: (): void => URL.revokeObjectURL(String(url)),
    stop: (): void => worker.terminate(),
  };
}
