import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { restoreSimulation } from "../../src/index.js";
import { encodeNpy } from "../../src/io/index.js";
import { json, open, scratchFolder, solve } from "../support/helpers.js";
import { eventually, SMALL, visit } from "./playground-page.js";

const SHEAR = { case: "shear-layer", grid: { nx: 32, ny: 24 }, time: { end: 1 } };
const SHEAR_LINK = `case=shear-layer&${SMALL}&time.end=1`;
const ramp = (from, length = 20) => Float64Array.from({ length }, (_, k) => k + from);

async function visitTracers(context, link, options = {}) {
  const tools = await visit(context, link, options);
  const { page } = tools;
  const boxOf = (tracer, label) =>
    page.getByRole("group", { name: `Tracer ${tracer}`, exact: true }).getByLabel(label, { exact: true });
  return {
    ...tools,
    boxOf,
    hash: () => new URL(page.url()).hash.slice(1),
    alerts: () => page.getByRole("alert").allTextContents().then(String),
    choices: () => tools.box("Field").locator("option").allTextContents(),
    errorOf: (tracer, label) => async () =>
      page.locator(`#${await boxOf(tracer, label).getAttribute("aria-describedby")}`).textContent(),
    async set(tracer, label, value) {
      await boxOf(tracer, label).fill(value);
      await page.keyboard.press("Enter");
    },
    async fieldNamed(name) {
      await tools.box("Field").selectOption(name);
      return tools.field();
    },
  };
}

test("tracers are added, edited and removed, give Node's bits, and go in the link", async (context) => {
  const { box, boxOf, caption, choices, click, fieldNamed, hash, playOut, set } = await visitTracers(
    context,
    SHEAR_LINK,
  );
  expect(await box("Field").isVisible()).toBe(false);
  for (let count = 0; count < 3; count++) await click("Add tracer");
  await eventually(caption).toMatch(/step 0: dye3 mass drift/);
  await click("Remove dye2");
  await set("dye3", "Name", "ink");
  await set("ink", "Initial values", "sin(x)*cos(y)");
  await boxOf("dye", "Limiter").selectOption("bounds");
  expect([await choices(), await box("Field").inputValue()]).toEqual([["f (vorticity)", "dye", "ink"], "ink"]);
  await playOut(1);
  const fields = { dye: { initial: "x > 3.14", limiter: "bounds" }, ink: { initial: "sin(x)*cos(y)" } };
  const { sim } = await solve({ ...SHEAR, fields });
  for (const name of ["f", "ink", "dye"]) expect(await fieldNamed(name)).toEqual(sim.field(name));

  const shared = await visitTracers(context, hash());
  await shared.playOut(1);
  expect([await shared.field(), await shared.fieldNamed("ink")]).toEqual([sim.field("dye"), sim.field("ink")]);
  for (const name of ["ink", "dye"]) await click(`Remove ${name}`);
  await eventually(caption).toMatch(/step 0: mass drift/);
  expect([hash(), await box("Field").isVisible()]).toEqual([SHEAR_LINK, false]);
});

test("choosing a field changes the picture, read-out, charts and downloads, and not the run", async (context) => {
  const link = `${SHEAR_LINK}&fields.dye.initial=7`;
  const { page, box, caption, click, clock } = await visitTracers(context, link);
  for (let step = 0; step < 2; step++) await click("Step");
  await eventually(caption).toMatch(/step 2: mass drift/);
  const canvas = page.getByRole("img", { name: "The field", exact: true });
  const picture = () => canvas.evaluate((node) => (node as HTMLCanvasElement).toDataURL());
  const [time, before] = [await clock(), await picture()];
  await box("Field").selectOption("dye");
  await eventually(caption).toMatch(/step 2: dye mass drift/);
  expect([await clock(), (await picture()) === before]).toEqual([time, false]);
  await eventually(() => page.locator(".charts").textContent()).toMatch(/^Rangedye_maxdye_min.*dye_mass.*dye_l2/);
  await canvas.hover();
  await eventually(() => page.locator(".read-out").first().textContent()).toMatch(/^dye = [67][.\d]* at x = 3.*, y = /);
  for (const [button, name] of [
    [".npy", "shear-layer-dye.npy"],
    ["PNG", "shear-layer-dye.png"],
    ["Checkpoint", "shear-layer.semilag"],
  ]) {
    const [file] = await Promise.all([page.waitForEvent("download"), click(button)]);
    expect(file.suggestedFilename()).toBe(name);
  }
  await box("Field").selectOption("f");
  await eventually(picture).toBe(before);
  await eventually(() => page.locator(".charts").textContent()).toMatch(/^Growth and damping/);
});

test("a tracer's errors stand beside its own boxes, and its text stays text", async (context) => {
  const link = `${SHEAR_LINK}&fields.a.initial=x&fields.b.initial=y&fields.b.name=ink`;
  const { page, alerts, box, boxOf, caption, errorOf, set } = await visitTracers(context, link);
  const markup = "<img src=x onerror=alert(1)>";
  for (const [name, message] of [
    ["a", /Another field is named "a"/],
    ["f", /Another field is named "f"/],
    ["", /a name is a letter/],
    ["a.b", /a name is a letter/],
    ["__proto__", /a name is a letter/],
    [markup, /Rename "<img src=x/],
  ] as const) {
    await set("ink", "Name", name);
    await eventually(errorOf("ink", "Name")).toMatch(message);
  }
  await set("ink", "Name", "delta");
  await eventually(errorOf("delta", "Name")).toMatch(/that of a parameter/);
  await set("delta", "Name", "ink");
  for (const [text, message] of [
    ["", "fields.ink.initial is missing"],
    [markup, "<img src=x"],
  ]) {
    await set("ink", "Initial values", text);
    await eventually(errorOf("ink", "Initial values")).toContain(message);
  }
  await set("ink", "Initial values", "1");
  await boxOf("ink", "Limiter").selectOption("positive");
  await box("Method").selectOption("advective");
  await eventually(errorOf("ink", "Limiter")).toMatch(/The limiters move mass/);
  await boxOf("ink", "Limiter").selectOption("none");
  await eventually(caption).toMatch(/^advective, step 0/);
  const many = Array.from({ length: 65 }, (_, k) => `fields.a${k}.initial=1`).join("&");
  for (const rest of [
    `fields.${encodeURIComponent(markup)}.initial=1`,
    "fields.__proto__.name=a",
    "fields.a.b=1",
    many,
  ]) {
    await page.evaluate((hash) => Object.assign(location, { hash }), `case=swirl&${rest}`);
    await eventually(alerts).toMatch(/The link is damaged/);
    await page.getByRole("button", { name: "Reset" }).click();
  }
  expect(await page.evaluate('[document.querySelectorAll("img[src=x]").length, ({}).initial]')).toEqual([0, undefined]);
});

test("a model without tracers sets them aside, and another brings them back", async (context) => {
  const { page, box, caption, click, field } = await visitTracers(
    context,
    `${SHEAR_LINK}&fields.dye.initial=y&field=dye`,
  );
  const dye = await field();
  await box("Model").selectOption("vlasov-poisson");
  await eventually(caption).toMatch(/step 0: mass drift/);
  expect(await page.getByRole("group", { name: "Tracers" }).innerText()).toMatch(/Set aside .*: dye\.$/);
  expect(await box("Field").isVisible()).toBe(false);
  await box("Model").selectOption("guiding-center");
  await eventually(caption).toMatch(/step 0: dye mass drift/);
  expect(await field()).toEqual(dye);
  await click("landau-weak");
  expect(await page.getByRole("group", { name: "Tracers" }).count()).toBe(0);
});

test("a comparison shows one field twice, without limiters where the method takes none", async (context) => {
  const link = `case=swirl&${SMALL}&fields.dye.initial=x>1&fields.dye.limiter=bounds&field=dye`;
  const { page, click, playOut } = await visitTracers(context, link);
  await click("Compare");
  await playOut(1.5);
  const second = page.getByRole("group", { name: "Second scheme" });
  expect(await second.textContent()).toContain("no limiters here, as advective");
  expect(await page.locator("figcaption").allTextContents()).toEqual([
    expect.stringMatching(/^flux, .*dye mass drift (0|.*e-1[4-9])$/),
    expect.stringMatching(/^advective, .*dye mass drift .*e-[1-9]$/),
  ]);
  await second.getByLabel("Method").selectOption("large-step");
  expect(await second.textContent()).toContain("keeps its own limiter");
});

test("the brush paints the field on show, and the command runs the result", async (context) => {
  const link = `${SHEAR_LINK}&fields.dye.initial=0&field=dye`;
  const { page, click, download, field, fieldNamed, playOut, set } = await visitTracers(context, link);
  await click("Paint");
  await page.getByRole("img", { name: "The field", exact: true }).press("Enter");
  const painted = await field();
  expect([painted[12 * 32 + 16] > 0.3, painted[0]]).toEqual([true, 0]);
  await set("dye", "Name", "ink");
  for (const text of ["sin(", ""]) await set("ink", "Initial values", text);
  expect([await field(), await fieldNamed("f")]).toEqual([painted, (await open(SHEAR)).field()]);
  const folder = scratchFolder();
  writeFileSync(join(folder, "painted.toml"), await download("Config"));
  json("run painted.toml --out . --json", folder);
  await playOut(1);
  const saved = await restoreSimulation(readFileSync(join(folder, "checkpoint.semilag")));
  expect(await fieldNamed("ink")).toEqual(saved.field("ink"));
  saved.dispose();
});

test("a config brings its tracers' files, and a lone file goes into the field on show", async (context) => {
  const { alerts, boxOf, choices, click, clock, drop, field, fieldNamed, hash, page, set } = await visitTracers(
    context,
    "case=translation",
  );
  const config = `case = "euler-steady"
    time.end = 7
    fields.dye = { initial = { file = "data/dye.npy" }, limiter = "bounds", bounds = [0, 50] }
    fields.given = { initial = "2" }`;
  await drop({ "mine.toml": config, "dye.npy": encodeNpy(ramp(1), 5, 4) });
  await eventually(clock).toBe("t = 0.000 of 7");
  const main = await field();
  await set("dye", "Name", "ink");
  await boxOf("ink", "Limiter").selectOption("positive");
  expect(await fieldNamed("ink")).toEqual(ramp(1));
  expect(await fieldNamed("given")).toEqual(new Float64Array(20).fill(2));

  // The link lacks the array, and says where.
  const link = hash();
  await drop({ "other.npy": encodeNpy(ramp(0, 30), 6, 5) });
  await eventually(alerts).toMatch(/other.npy/);
  await drop({ "other.npy": encodeNpy(ramp(3), 5, 4) });
  await eventually(field).toEqual(ramp(3));
  expect([await fieldNamed("ink"), await fieldNamed("f")]).toEqual([ramp(1), main]);
  await click("Remove ink");
  expect([await choices(), await fieldNamed("given")]).toEqual([["f (vorticity)", "given"], ramp(3)]);

  await page.evaluate((hash) => Object.assign(location, { hash }), link);
  await eventually(alerts).toMatch(/fields.ink.initial is missing/);
  await page.getByLabel("Field", { exact: true }).selectOption("ink");
  await drop({ "ink.npy": encodeNpy(ramp(5), 5, 4) });
  await page.getByRole("heading", { name: "ink.npy" }).waitFor();
  expect([await field(), await fieldNamed("given")]).toEqual([ramp(5), new Float64Array(20).fill(2)]);
});

test("a checkpoint goes on with its tracers, and stands in for their arrays after an edit", async (context) => {
  const { page, click, clock, drop, fieldNamed, playOut, set } = await visitTracers(context, "case=translation");
  const fields = { dye: { initial: ramp(0, 32 * 24) }, ink: { initial: "sin(x)" } };
  const sim = await open({ ...SHEAR, time: { end: 1, dt: 0.0625 }, fields });
  await sim.step(2);
  const [bytes, dye] = [sim.checkpoint(), sim.field("dye")];
  await drop({ "saved.semilag": bytes });
  await eventually(clock).toBe("t = 0.1250 of 1");
  await page.getByText("lacks a tracer at t = 0").waitFor();
  await set("dye", "Name", "salt");
  await eventually(clock).toBe("t = 0.000 of 1");
  expect(await fieldNamed("salt")).toEqual(dye);
  await set("salt", "Name", "dye");
  await click("Add tracer");
  await click("Remove dye2");
  await eventually(clock).toBe("t = 0.1250 of 1");
  await Promise.all([playOut(1), sim.run()]);
  for (const name of ["f", "dye", "ink"]) expect(await fieldNamed(name)).toEqual(sim.field(name));
});

test("the longest name fits a phone", async (context) => {
  const name = "W".repeat(32);
  const link = `${SHEAR_LINK}&fields.${name}.initial=x&field=${name}&second.scheme.method=advective`;
  const { page } = await visitTracers(context, link, { viewport: { width: 340, height: 640 } });
  await page.getByText(`${name}_max, flux`).waitFor();
  await page.getByRole("img", { name: "The field", exact: true }).hover();
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(340);
});
