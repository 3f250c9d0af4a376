import { expect, test } from "vitest";
import { cases } from "../../src/index.js";
import { solve } from "../support/helpers.js";
import { eventually, SMALL, visit } from "./playground-page.js";

const grid = { nx: 32, ny: 24 };

test("a case's terms are shown, and editing them gives the library's bits and a link", async (context) => {
  const { page, box, type, field, playOut } = await visit(context, `case=rayleigh-benard&${SMALL}&time.end=0.2`);
  const ofTracer = (label) => page.getByLabel("Tracer T").getByLabel(label, { exact: true });
  expect([await box("Source").inputValue(), await box("Diffusion or viscosity").inputValue()]).toEqual([
    "Ra*Pr*dx(T)",
    "Pr",
  ]);
  await type("Diffusion or viscosity", "2");
  await ofTracer("Value at the bottom").fill('{"flux": 3}');
  await page.keyboard.press("Enter");
  await type("Forcing spectrum", "K < 9");
  await type("Forcing power", "1");
  await playOut(0.2);
  const changes = {
    diffusion: 2,
    forcing: { spectrum: "K < 9", power: 1 },
    fields: { T: { edges: { bottom: { flux: 3 } } } },
  };
  const { field: expected } = await solve({ case: "rayleigh-benard", grid, time: { end: 0.2 }, ...changes });
  expect(await field()).toEqual(expected);
  const again = await visit(context, new URL(page.url()).hash.slice(1));
  await again.playOut(0.2);
  expect(await again.field()).toEqual(expected);
});

test("a fault is shown at its box, and emptying the boxes takes the terms away", async (context) => {
  const { box, type, errorAt, field, playOut } = await visit(context, `case=decaying-turbulence&${SMALL}&time.end=1`);
  expect(JSON.parse(await box("Initial field").inputValue())).toEqual(cases["decaying-turbulence"].config.initial);
  await type("Diffusion or viscosity", "-1");
  await eventually(errorAt("Diffusion or viscosity")).toMatch(/zero or more/);
  await type("Diffusion or viscosity", "");
  await type("Source", "-beta*v");
  await eventually(errorAt("Source")).toMatch(/"beta"/);
  await type("Source", "");
  await type("Forcing power", "1");
  await eventually(errorAt("Forcing spectrum")).toMatch(/missing/);
  await type("Forcing power", "");
  await type("Inversion", "1/K");
  await box("Edges in y").selectOption("wall");
  await playOut(1);
  const config = {
    case: "decaying-turbulence",
    grid: { ...grid, boundaryY: "wall" },
    viscosity: 0,
    inversion: "1/K",
    time: { end: 1 },
  };
  expect(await field()).toEqual((await solve(config)).field);
});
