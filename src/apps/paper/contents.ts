// What the report holds, in the paper's order.
import { errorTable, fourthOrderTable, thirdOrderTable } from "./accuracy.js";
import type { Chapter } from "./exhibit.js";
import { caseFigure, stepFigure } from "./figures.js";
import { cflTable, classicalRules, optimizedRules } from "./stability.js";

export const CHAPTERS: readonly Chapter[] = [
  { title: "Section 3: stability in time", exhibits: [classicalRules, optimizedRules] },
  {
    title: "Section 4: the fully discrete scheme",
    exhibits: [cflTable, thirdOrderTable, fourthOrderTable, stepFigure],
  },
  {
    title: "Section 5: transport in 2D",
    exhibits: [
      errorTable("linearSpace"),
      errorTable("linearTime"),
      caseFigure("rotation", "Rigid rotation", [0, Math.PI, 2 * Math.PI]),
      caseFigure("swirl", "Swirling deformation", [0, 0.75, 1.5]),
    ],
  },
  {
    title: "Section 6.1: Vlasov-Poisson",
    exhibits: [
      caseFigure("landau-weak", "Weak Landau damping", []),
      caseFigure("landau-strong", "Strong Landau damping", []),
      caseFigure("two-stream", "Two-stream instability", [53]),
      caseFigure("two-stream-symmetric", "Symmetric two-stream instability", [70]),
    ],
  },
  {
    title: "Section 6.2: the guiding-centre model",
    exhibits: [caseFigure("kelvin-helmholtz", "Kelvin-Helmholtz instability", [40])],
  },
  {
    title: "Section 6.3: incompressible Euler",
    exhibits: [
      errorTable("eulerSpace"),
      errorTable("eulerTime"),
      caseFigure("vortex-patch", "Vortex patch", [5]),
      caseFigure("shear-layer", "Shear flow", [6, 8]),
    ],
  },
];

/** Where, what is printed, and what semilag uses. */
export const ERRATA: readonly (readonly [string, string, string])[] = [
  [
    "2D flux (section 2)",
    "The quadrature sums f alone.",
    "It sums u f and v f, with the velocity at each stage's time.",
  ],
  [
    "GL2's interval (3.1)",
    "5.43, for a CFL limit of 1.72.",
    "The interval ends at sqrt(3) pi = 5.441, for a limit of 1.732.",
  ],
  [
    "Two optimised nodes (3.2)",
    "The equations are said to give GL2.",
    "As printed they give nodes 1/4 and 3/4, which are unstable. GL2 follows once the rule must integrate parabolas.",
  ],
  ["Optimised rules (3.2)", "The table's columns have no labels.", "They are the weight, and then the node on [0, 1]."],
  [
    "1D accuracy (4)",
    "The last row has 4.76e-7 and 7.48e-7, at order 3.85.",
    "Fourier analysis and the run both give 4.31e-7 and 6.77e-7, at order 4. The fourth-order rows are at t = 1001.1, as the caption says and the text does not.",
  ],
  [
    "CFL 1.15 (5)",
    "It is used with WENO, on the strength of the linear analysis.",
    "A square pulse in a uniform flow blows up at 1.15. The paper's cases survive because they are flat where the flow is fastest. This report uses 1.15; semilag's default is 0.8.",
  ],
  [
    "Order in time (5)",
    "The table's scheme is not stated.",
    "Linear weights of order 7 with dt = CFL dx reproduce it.",
  ],
  ["Three bodies (5)", "Their shapes are not given.", "LeVeque's slotted disk, cone and hump, each of radius 0.3 pi."],
  [
    "Poisson's equation (6.1)",
    "The source is rho - 1.",
    "It is rho less its mean. The two-stream data has a mean density of 12/7.",
  ],
  [
    "The plasma's step (6.1)",
    "It is the shorter of the two axes' limits.",
    "The axes' rates are added, as in every other model, which is slightly shorter.",
  ],
  [
    "Signs (6)",
    'The two vorticity models have "different signs".',
    "Both solve -lap(psi) = f. Euler's velocity is (psi_y, -psi_x), and the guiding centre's is the opposite.",
  ],
  ["The potential's rate (6.2)", "lap(phi_t) is set equal to rho_t.", "Since lap(phi) = -rho, it is -rho_t."],
  [
    "Vortex patch (6.3)",
    "The inequalities are garbled.",
    "For pi/2 < x < 3 pi/2, the vorticity is -1 where pi/4 < y < 3 pi/4, and 1 where 5 pi/4 < y < 7 pi/4.",
  ],
  ["Shear flow (6.3)", "sech is squared twice.", "It is squared once."],
];
