import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cases } from "../../../src/index.js";
import { json, root, scratchFolder, semilag } from "../../support/helpers.js";

describe("run", () => {
  test("never overwrites unasked", () => {
    const folder = scratchFolder();
    const run = (flags) => semilag(`run step-1d --nx 20 --t-end 0.1${flags}`, folder);
    expect([run("").status, run("").status, run(" --no-output").status]).toEqual([0, 0, 0]);
    expect(readdirSync(join(folder, "runs"))).toEqual(["step-1d", "step-1d-2"]);
    const table = () => readFileSync(join(folder, "runs/step-1d/diagnostics.csv"), "utf8");
    const before = table();
    expect(run(" --cfl 0.1 --out runs/step-1d")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--overwrite"),
    });
    expect(run(" --set initial=1/0 --out runs/step-1d --overwrite").status).toBe(2);
    expect(table()).toBe(before);
    expect(run(" --cfl 0.1 --out runs/step-1d --overwrite").status).toBe(0);
    expect(table()).not.toBe(before);
  });
});

describe("configs", () => {
  const finalOf = (name, content, flags = "") => {
    const folder = scratchFolder();
    writeFileSync(join(folder, name), content);
    return json(`run ${name} --nx 16 --t-end 0.1 --no-output --json${flags}`, folder).final;
  };

  test.each(["two-stream", "rotation", "swirl"])("%s, printed as TOML or JSON, runs as the case does", (name) => {
    const { final } = json(`run ${name} --nx 16 --t-end 0.1 --no-output --json`);
    expect(finalOf("mine.toml", semilag(`cases ${name}`).stdout)).toEqual(final);
    expect(finalOf("mine.json", semilag(`cases ${name} --json`).stdout)).toEqual(final);
  });

  test("read the same however an editor saved them", () => {
    const text = 'case = "landau-weak"\n# \u03b1 is the amplitude\n[parameters]\nalpha = 0.2\n';
    const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
    const expected = finalOf("a.toml", text);
    for (const content of [`\ufeff${text.replaceAll("\n", "\r\n")}`, utf16, Buffer.from(utf16).swap16()])
      expect(finalOf("a.TOML", content)).toEqual(expected);
  });
});

test("--version, --help and cases", () => {
  expect(semilag("--version").stdout.trim()).toBe(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version);
  for (const command of [
    "",
    "run ",
    "resume ",
    "plot ",
    "init ",
    "inspect ",
    "serve ",
    "sweep ",
    "cases ",
    "stability ",
    "converge ",
    "reproduce ",
    "bench ",
  ]) {
    expect(semilag(`${command}--help`)).toMatchObject({ status: 0, stdout: expect.stringContaining("Example") });
  }
  const listed = semilag("cases").stdout.trim().split("\n").slice(1);
  expect(listed.map((line) => line.split(" ")[0])).toEqual(Object.keys(cases));
});

test("stability gives one scheme or the table, with pictures", () => {
  const folder = scratchFolder();
  expect(json("stability --quadrature opt4 --order 7 --out one --json", folder)).toMatchObject({
    maxStableCfl: 1.22,
    defaultCfl: 0.8,
    exactSpaceCfl: expect.closeTo(4.8126, 4),
  });
  expect(semilag("stability --method large-step --no-output").stdout).toMatch(/no limit/);
  expect(readdirSync(join(folder, "one"))).toEqual(["amplification.png", "imaginary-axis.png", "region.png"]);
  expect(
    json(["stability", "--quadrature", '{"nodes":[0,1],"weights":[0.5,0.5]}', "--no-output", "--json"]).maxStableCfl,
  ).toBe(1.52);
  expect(
    json("stability --no-output --json").rules.find(({ quadrature }) => quadrature === "simpson").maxStableCfl[4],
  ).toBe(2.91);
});
