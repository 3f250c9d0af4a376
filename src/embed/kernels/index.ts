// The surface of `semilag/kernels`.

import { checkEach, oneOf, whole } from "../../config/checks.js";
import { haloFor } from "../../methods/scheme-record.js";
import { MOST_ORDER } from "../../numerics/stencils.js";
import { BOUNDARIES } from "../../problem/axes.js";
import { checkWenoOrder, WEIGHT_NAMES, WENO_ORDER } from "../../problem/scheme.js";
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
    interpolation = "weno",
    reconstruction = "weno",
    order = WENO_ORDER,
  } = options;
  if (nx === undefined)
    throw new SemilagError("MISSING_SETTING", "nx is missing. Set it, for example to 128.", { setting: "nx" });
  const scheme = { interpolation, reconstruction, order };
  const [edge, weights] = [oneOf(BOUNDARIES), oneOf(WEIGHT_NAMES)];
  checkEach(
    { nx, ny, boundaryX, boundaryY, ...scheme },
    {
      nx: whole(1),
      ny: whole(1),
      boundaryX: edge,
      boundaryY: edge,
      interpolation: weights,
      reconstruction: weights,
      order: whole(1, MOST_ORDER),
    },
  );
  checkWenoOrder(scheme, "");
  for (const [name, size] of Object.entries({ dx, dy }))
    if (!(size >= CELL_SIZES[0] && size <= CELL_SIZES[1]))
      throw invalidSetting(name, size, `It must be from ${CELL_SIZES[0]} to ${CELL_SIZES[1]}.`);
  // Offsets within an array are signed 32-bit numbers.
  if (8 * (nx + 40) * (ny + (ny > 1 ? 24 : 0)) > MOST_BYTES / 2)
    throw new SemilagError("TOO_LARGE", `An array of ${nx} x ${ny} takes over 2 GiB. Use a smaller grid.`);
  const shape = { nx, ny, x: [0, nx * dx], y: [0, ny * dy], boundaryX, boundaryY } as const;
  return new GridKernels(new Mesh(await GrowingWorkspace.create(), shape, haloFor(scheme)), scheme);
}
