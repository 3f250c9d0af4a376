// From the settings under `grid` to a model's axes.
import { type Axis, type AxisTraits, PLANE } from "../problem/axes.js";
import type { ModelTraits } from "../problem/traits.js";
import type { Boundaries } from "../runtime/mesh.js";
import { alternatives, brief, invalidSetting, show } from "../support/errors.js";
import type { Formulas } from "./formulas.js";
import { required } from "./merge.js";
import type { GridConfig, Scalar } from "./types.js";

const EXAMPLES = [
  { n: "128", range: '[0, "2*pi"]' },
  { n: "128, or 1 for a 1D problem", range: "[-6, 6]" },
];
/** Squares and products of lengths must stay well inside the range of doubles. */
const LENGTHS = [1e-70, 1e70];

function resolveExtent(formulas: Formulas, input: readonly Scalar[], cells: number, setting: string): [number, number] {
  const [low, high] = formulas.interval(input, setting);
  if (!(high - low >= LENGTHS[0] && high - low <= LENGTHS[1])) {
    throw invalidSetting(setting, input, `Its length must be from ${LENGTHS[0]} to ${LENGTHS[1]}. Choose other units.`);
  }
  const farthest = Math.max(-low, high);
  // Past a billion cells, the memory check has the better advice.
  if (cells < 1e9 && (high - low) / cells < 1e-12 * farthest) {
    throw invalidSetting(
      setting,
      input,
      `Cells of ${brief((high - low) / cells)} are lost in round-off that far from zero. Move the origin.`,
    );
  }
  return [low, high];
}

function resolveBoundary(given: GridConfig["boundaryX"], setting: string, { boundary, only }: AxisTraits): Boundaries {
  const [low, high = low] = [given ?? boundary].flat();
  if (only && !(only.kinds.includes(low) && only.kinds.includes(high) && low === high))
    throw invalidSetting(setting, given, `${only.reason}, so it must be ${alternatives(only.kinds.map(show))}.`);
  if (low === high) return low;
  if (low !== "periodic" && high !== "periodic") return [low, high];
  throw invalidSetting(
    setting,
    given,
    'A periodic side is joined to the opposite one. Make both "periodic", or neither.',
  );
}

export function resolveAxes(formulas: Formulas, config: GridConfig, model: ModelTraits): Axis[] {
  const sizes = model.axes.map((_: AxisTraits, k: number): number =>
    required(config[PLANE[k].n], `grid.${PLANE[k].n}`, EXAMPLES[k].n),
  );
  return model.axes.map((traits: AxisTraits, k: number): Axis => {
    const [settings, n] = [PLANE[k], sizes[k]];
    const isAbsent = k > 0 && n === 1;
    const given = config[settings.range] ?? (isAbsent ? [0, 1] : undefined);
    const setting = `grid.${settings.range}`;
    const range = resolveExtent(formulas, required(given, setting, EXAMPLES[k].range), n, setting);
    if (isAbsent && !model.takesVelocity)
      throw invalidSetting(
        `grid.${settings.n}`,
        n,
        `Only transport has a 1D form; ${model.name} needs 2 or more rows.`,
      );
    const boundary = resolveBoundary(config[settings.boundary], `grid.${settings.boundary}`, traits);
    return { name: traits.name, kind: traits.kind, n, range, boundary };
  });
}
