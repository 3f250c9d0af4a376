import { expect, test } from "vitest";
import { solve } from "../support/helpers.js";
import { eventually, visit } from "./playground-page.js";

test("editing a plasma's field and collisions gives the library's bits and a link", async (context) => {
  const { page, box, type, errorAt, field, playOut } = await visit(
    context,
    "case=landau-strong&grid.nx=24&grid.ny=48&time.end=1",
  );
  await type("Mass", "0");
  await eventually(errorAt("Mass")).toMatch(/above zero/);
  await type("Mass", "2");
  await type("Their frequency", "0.5");
  await box("Collisions").selectOption("dougherty");
  await type("External field", "0.1*sin(x/2 - t)");
  await box("Edges in x").selectOption("open");
  await type("End potentials", "0, t");
  await playOut(1);
  const { field: expected } = await solve({
    case: "landau-strong",
    grid: { nx: 24, ny: 48, boundaryX: "open" },
    mass: 2,
    collisions: { operator: "dougherty", frequency: 0.5 },
    electric: { external: "0.1*sin(x/2 - t)", potential: [0, "t"] },
    time: { end: 1 },
  });
  expect(await field()).toEqual(expected);
  const again = await visit(context, new URL(page.url()).hash.slice(1));
  await again.playOut(1);
  expect(await again.field()).toEqual(expected);
});

test("each species is edited, shown and saved on its own grid, and species come and go", async (context) => {
  const { page, box, click, field, playOut } = await visit(context, "case=buneman&grid.nx=16&time.end=1");
  await page.getByRole("group", { name: "Species ions" }).getByLabel("Nodes along v", { exact: true }).fill("50");
  await page.keyboard.press("Enter");
  await click("Add species");
  await eventually(() => page.getByRole("button", { name: /^Remove / }).count()).toBe(3);
  await page
    .getByRole("button", { name: /^Remove / })
    .last()
    .click();
  await box("Field").selectOption("ions");
  await playOut(1);
  const { sim } = await solve({
    case: "buneman",
    grid: { nx: 16 },
    species: { ions: { axes: { vx: { n: 50 } } } },
    time: { end: 1 },
  });
  expect(await field()).toEqual(sim.field("ions"));
});
