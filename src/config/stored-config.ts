// A config as plain data that can be stored, with a mark in place of each array and function.
import type { SimulationConfig } from "./types.js";

export interface Omitted {
  readonly given: "array" | "function";
}

export type StoredConfig = Omit<SimulationConfig, "initial" | "velocity" | "exact"> & {
  readonly initial?: unknown;
  readonly velocity?: Readonly<Record<string, unknown>>;
  readonly exact?: unknown;
};

export const VELOCITY_FIELDS = ["u", "v", "streamFunction"] as const;

export function omittedAs(value: unknown): Omitted["given"] | undefined {
  return (value as Omitted | undefined)?.given;
}

function storable(value: unknown): unknown {
  if (typeof value === "function") return { given: "function" };
  return Array.isArray(value) || ArrayBuffer.isView(value) ? { given: "array" } : value;
}

/** A copy, which later changes to the config don't reach. */
export function storedConfigOf({ initial, velocity, exact, ...rest }: SimulationConfig): StoredConfig {
  const flow = velocity && {
    ...velocity,
    u: storable(velocity.u),
    v: storable(velocity.v),
    streamFunction: storable(velocity.streamFunction),
  };
  const storedConfig = { ...rest, initial: storable(initial), velocity: flow, exact: storable(exact) };
  return JSON.parse(JSON.stringify(storedConfig));
}
