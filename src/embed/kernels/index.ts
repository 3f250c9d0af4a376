// The surface of `semilag/kernels`.

import { checkConfig } from "../../config/schema.js";
import { resolveScheme } from "../../config/scheme.js";
import type { SimulationConfig } from "../../config/types.js";
import { haloFor } from "../../methods/scheme-record.js";
import type { Scheme } from "../../problem/problem.js";
import { Mesh } from "../../runtime/mesh.js";
import { MOST_BYTES } from "../../runtime/workspace.js";
import { invalidSetting, SemilagError } from "../../support/errors.js";
import { checkOptions } from "../../support/options.js";
import { GridKernels } from "./grid-kernels.js";
import { GrowingWorkspace } from "./growing-workspace.js";
import type { KernelOptions, Kernels } from "./types.js";

export type { KernelOptions, Kernels, ReconstructOptions, StepFluxes, VelocityArrays } from "./types.js";
export { SemilagError };

const CELL_SIZES = [1e-60, 1e60];

/** The options are checked as a config's settings, and refused under their own names. */
function checkedScheme(config: SimulationConfig): Scheme {
  try {
    return resolveScheme(checkConfig(config).scheme ?? {});
  } catch (error) {
    if (!(error instanceof SemilagError)) throw error;
    const plain = (text: string): string => text.replace(/\b(grid|scheme)\.(?=\w)/g, "");
    throw new SemilagError(error.code, plain(error.message), { setting: error.setting && plain(error.setting) });
  }
}

/** The kernels for a grid, with a memory of their own. */
export async function createKernels(options: KernelOptions): Promise<Kernels> {
  const [number, string] = ["number", "string"];
  checkOptions(options, "createKernels", {
    nx: number,
    ny: number,
    dx: number,
    dy: number,
    boundaryX: string,
    boundaryY: string,
    interpolation: string,
    reconstruction: string,
    order: number,
  });
  const {
    nx,
    ny = 1,
    dx = 1,
    dy = 1,
    boundaryX = "periodic",
    boundaryY = "periodic",
    interpolation,
    reconstruction,
    order,
  } = options;
  if (nx === undefined)
    throw new SemilagError("MISSING_SETTING", "nx is missing. Set it, for example to 128.", { setting: "nx" });
  const scheme = checkedScheme({
    grid: { nx, ny, boundaryX, boundaryY },
    scheme: { interpolation, reconstruction, order },
  });
  for (const [name, size] of Object.entries({ dx, dy }))
    if (!(size >= CELL_SIZES[0] && size <= CELL_SIZES[1]))
      throw invalidSetting(name, size, `It must be from ${CELL_SIZES[0]} to ${CELL_SIZES[1]}.`);
  // Offsets within an array are signed 32-bit numbers.
  if (8 * (nx + 40) * (ny + (ny > 1 ? 24 : 0)) > MOST_BYTES / 2)
    throw new SemilagError("TOO_LARGE", `An array of ${nx} x ${ny} takes over 2 GiB. Use a smaller grid.`);
  const shape = { nx, ny, x: [0, nx * dx], y: [0, ny * dy], boundaryX, boundaryY } as const;
  return new GridKernels(new Mesh(await GrowingWorkspace.create(), shape, haloFor(scheme)), scheme);
}
