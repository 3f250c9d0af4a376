// What result.nc holds. docs/output.md describes it.
import type { StoredConfig } from "../../config/stored-config.js";
import type { Diagnostics, Settings } from "../../simulation/types.js";
import type { Attributes, FilePlan, VariablePlan } from "../formats/netcdf/writer.js";

const RESULT_FORMAT = 1;
const FIELD_NAMES = {
  transport: "transported field",
  "vlasov-poisson": "distribution function",
  "guiding-center": "density",
  euler: "vorticity",
};
const MEANINGS: Readonly<Record<keyof Diagnostics, string>> = {
  mass: "integral of f",
  outflow: "net mass lost through the edges",
  l1: "integral of |f|",
  l2: "square root of the integral of f^2",
  min: "least value of f",
  max: "greatest value of f",
  limited: "integral of all that the limiter has clipped",
  errorL1: "mean absolute error",
  errorMax: "largest absolute error",
  fieldL2: "square root of the integral of E^2",
  fieldMax: "largest |E|",
  kineticEnergy: "integral of v^2 f",
  fieldEnergy: "integral of E^2",
  energy: "energy, with no factor of one half",
  entropy: "integral of f log f",
  enstrophy: "integral of f^2",
  vL2: "square root of the integral of v^2",
  backgroundDensity: "mean taken from the source of Poisson's equation",
};

export interface ResultDescription {
  readonly title: string;
  readonly version: string;
  readonly config: StoredConfig;
  readonly settings: Settings;
  readonly diagnostics: readonly (keyof Diagnostics)[];
}

function centres([low, high]: readonly number[], count: number): Float64Array {
  return new Float64Array(count).map((_: number, k: number): number => low + (k + 0.5) * ((high - low) / count));
}

/** The values of the variables outside the records, in order. */
export function coordinatesOf({ model, grid }: Settings): Float64Array[] {
  const y = centres(grid.y, grid.ny);
  return [centres(grid.x, grid.nx), y, ...(model === "vlasov-poisson" ? [y] : [])];
}

/** A record is the time, the step, the diagnostics, and then what `Driver.snapshot` gives. */
export function resultPlan({ title, version, config, settings, diagnostics }: ResultDescription): FilePlan {
  const { model, grid } = settings;
  const isPlasma = model === "vlasov-poisson";
  const variable = (name: string, dimensions: string, meaning: string, more: Attributes = {}): VariablePlan => ({
    name,
    dimensions: dimensions.split(" "),
    attributes: { long_name: meaning, ...more },
  });
  return {
    dimensions: { time: 0, y: grid.ny, x: grid.nx },
    attributes: {
      title,
      source: `semilag ${version}`,
      semilag_version: version,
      semilag_format: RESULT_FORMAT,
      model,
      settings: JSON.stringify(settings),
      config: JSON.stringify(config),
    },
    variables: [
      variable("x", "x", "x", { axis: "X" }),
      variable("y", "y", isPlasma ? "v" : "y", { axis: "Y" }),
      ...(isPlasma ? [variable("v", "y", "v")] : []),
      variable("time", "time", "time", { axis: "T" }),
      variable("step", "time", "steps taken"),
      ...diagnostics.map(
        (name: keyof Diagnostics): VariablePlan =>
          variable(name, "time", MEANINGS[name], name.startsWith("error") ? { _FillValue: Number.NaN } : {}),
      ),
      variable("f", "time y x", FIELD_NAMES[model], isPlasma ? { coordinates: "v" } : {}),
      ...(isPlasma
        ? [variable("E", "time x", "electric field")]
        : [variable("u", "time y x", "velocity along x"), variable("v", "time y x", "velocity along y")]),
    ],
  };
}
