// Whether the host's compiler fuses pairs of two-lane operations into four lanes. The library only asks: it sets no flag.

/** V8's, without its dashes. */
export const FUSING_FLAG = "experimental-wasm-revectorize";
const FIRST_NODE = 24;

let assumed: boolean | undefined;

/** Whether the flag would have any effect here. */
export function canFuseLanes(): boolean {
  const host = globalThis.process;
  return host?.arch === "x64" && Number.parseInt(host.versions?.node, 10) >= FIRST_NODE;
}

export function fusesLanes(): boolean {
  return assumed ?? (canFuseLanes() && process.execArgv.includes(`--${FUSING_FLAG}`));
}

/** For a program that has set or cleared the flag since it started. Each thread calls it before it compiles the kernels. */
export function assumeFusedLanes(isOn: boolean): void {
  assumed = isOn;
}
