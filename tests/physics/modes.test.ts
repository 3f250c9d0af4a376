import { expect, test } from "vitest";
import { everySide } from "../../src/physics/modes/modes.js";
import { Mesh } from "../../src/runtime/mesh.js";
import { Workspace } from "../../src/runtime/workspace.js";
import { SINGLE_PROCESS } from "../../src/simulation/decomposition/decomposition.js";
import { largestGap, randomFrom } from "../support/helpers.js";

const KINDS = { periodic: undefined, cosines: [1, 1], sines: [-1, -1], "sine-cosine": [-1, 1], "cosine-sine": [1, -1] };

/** A slot's wave and its slope at a distance from the low end, from the definition. */
function waveOf({ weight, waveNumber, lag }, at) {
  const phase = waveNumber * at - (lag * Math.PI) / 2;
  return [weight * Math.cos(phase), -weight * waveNumber * Math.sin(phase)];
}

const sizes = [
  [1, 1],
  [2, 3],
  [7, 1],
  [8, 6],
  [13, 10],
  [16, 11],
];
const cases = Object.keys(KINDS).flatMap((x, k) =>
  sizes.map(([nx, ny], n) => [x, Object.keys(KINDS)[(k + n) % 5], nx, ny]),
);

test.each(cases)(
  "%s by %s on %i x %i are the sums that define them, and are orthonormal",
  async (alongX, alongY, nx, ny) => {
    const space = new Workspace();
    const [boundaryX, boundaryY] = [alongX, alongY].map((kind) => (KINDS[kind] ? "wall" : "periodic"));
    const mesh = new Mesh(space, { nx, ny, x: [0, 3], y: [0, 2], boundaryX, boundaryY }, 2);
    const modes = SINGLE_PROCESS.modes(
      mesh,
      [alongX, alongY].flatMap((kind) => KINDS[kind] ?? everySide(1).slice(2)),
    );
    modes.reserveSlopes();
    const [array, spectrum] = [mesh.array(), modes.spectrum.array()];
    await space.open(1, "A test");
    const values = Float64Array.from({ length: nx * ny }, randomFrom(nx * ny));
    mesh.write(array, values);
    modes.analyze(spectrum, array, 0.5);

    const slopes = { x: values.map(() => 0), y: values.map(() => 0) };
    let squares = 0;
    modes.forEach((place, x, y) => {
      const waves = Array.from(values, (_, k) => [
        waveOf(x, mesh.xAt(k % nx)),
        waveOf(y, mesh.yAt(Math.floor(k / nx))),
      ]);
      const mode = waves.reduce((sum, [[a], [b]], k) => sum + a * b * (values[k] + 0.5), 0);
      expect(space.doubles[spectrum / 8 + place]).toBeCloseTo(mode, 12);
      squares += mode ** 2;
      for (const [k, [[a, da], [b, db]]] of waves.entries()) {
        slopes.x[k] += mode * da * b;
        slopes.y[k] += mode * a * db;
      }
    });
    expect(squares).toBeCloseTo(
      values.reduce((sum, value) => sum + (value + 0.5) ** 2, 0),
      10,
    );
    modes.synthesize(array, spectrum, 2);
    expect(largestGap(mesh.read(array, -0.5, 0.5), values)).toBeLessThan(1e-14);
    for (const axis of ["x", "y"] as const) {
      modes.synthesize(array, spectrum, 1, 0, axis);
      expect(largestGap(mesh.read(array), slopes[axis])).toBeLessThan(1e-11);
    }
    space.close();
  },
);
