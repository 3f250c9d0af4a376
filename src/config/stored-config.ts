// A config as plain data that can be stored, with a mark in place of each array and function.
import type { SimulationConfig, SpeciesConfig, TracerConfig } from "./types.js";

export interface Omitted {
  readonly given: "array" | "function";
}

export interface StoredField {
  readonly initial?: unknown;
  readonly exact?: unknown;
}

export type StoredConfig = Omit<SimulationConfig, "initial" | "velocity" | "exact" | "fields" | "species"> &
  StoredField & {
    readonly velocity?: Readonly<Record<string, unknown>>;
    readonly fields?: Readonly<Record<string, Omit<TracerConfig, keyof StoredField> & StoredField>>;
    readonly species?: Readonly<Record<string, Omit<SpeciesConfig, keyof StoredField> & StoredField>>;
  };

export const VELOCITY_FIELDS = ["u", "v", "streamFunction"] as const;

export function omittedAs(value: unknown): Omitted["given"] | undefined {
  return (value as Omitted | undefined)?.given;
}

function storable(value: unknown): unknown {
  if (typeof value === "function") return { given: "function" };
  return Array.isArray(value) || ArrayBuffer.isView(value) ? { given: "array" } : value;
}

/** A table of tracers or of species, with each changed. */
export function mapTracers<From, To>(
  tracers: Readonly<Record<string, From>> | undefined,
  change: (tracer: From, name: string) => To,
): Record<string, To> | undefined {
  return (
    tracers &&
    Object.fromEntries(
      Object.entries(tracers).flatMap(([name, tracer]: [string, From]): [string, To][] =>
        tracer === undefined ? [] : [[name, change(tracer, name)]],
      ),
    )
  );
}

/** A copy, which later changes to the config don't reach. */
export function storedConfigOf({ initial, velocity, exact, fields, species, ...rest }: SimulationConfig): StoredConfig {
  const flow = velocity && {
    ...velocity,
    u: storable(velocity.u),
    v: storable(velocity.v),
    streamFunction: storable(velocity.streamFunction),
  };
  const storedField = (own: StoredField): StoredField => ({
    ...own,
    initial: storable(own.initial),
    exact: storable(own.exact),
  });
  const named = { fields: mapTracers(fields, storedField), species: mapTracers(species, storedField) };
  const stored = { ...rest, initial: storable(initial), velocity: flow, exact: storable(exact), ...named };
  return JSON.parse(JSON.stringify(stored));
}
