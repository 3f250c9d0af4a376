import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseNpy } from "npyjs";
import { describe, expect, test } from "vitest";
import { readTable } from "../../support/cli.js";
import { json, root, scratchFolder, semilag, solve } from "../../support/helpers.js";

describe("run", () => {
  test("writes what the library computes", async () => {
    const folder = scratchFolder();
    const summary = json("run swirl --nx 24 --ny 17 --out result --json", folder);
    const { sim, initial, final, field } = await solve({ case: "swirl", grid: { nx: 24, ny: 17 } });
    expect(summary).toEqual({ time: 1.5, steps: sim.steps, seconds: expect.any(Number), threads: 1, initial, final });
    const file = (name) => join(folder, "result", name);
    expect(parseNpy(new Uint8Array(readFileSync(file("final.npy"))).buffer)).toMatchObject({
      shape: [17, 24],
      dtype: "f8",
      data: field,
    });
    const rows = readTable(file("diagnostics.csv"));
    expect([rows[0], rows.at(-1)]).toEqual([
      { time: 0, step: 0, ...initial, supplied: undefined },
      { time: 1.5, step: sim.steps, ...final, supplied: undefined },
    ]);
    expect(rows[1].errorL1).toBeUndefined();
    const record = JSON.parse(readFileSync(file("run.json"), "utf8"));
    expect(record).toMatchObject({ format: 1, summary, settings: sim.settings });
    expect((await solve(record.config)).field).toEqual(field);
  });

  test("prints the damping rate beside the theory's", () => {
    const { stdout } = semilag("run landau-weak --nx 32 --no-output");
    expect(Number(/Damping rate: measured (\S+), theory -0.153359/.exec(stdout)[1]) / -0.153359).toBeCloseTo(1, 2);
  });

  test("passes on the flags of the long steps and limiters", () => {
    const { final } = json(
      "run landau-strong --nx 32 --ny 32 --method split --splitting 4 --limiter bounds --bounds 0,3/4 --no-output --json",
    );
    expect([final.min, final.limited > 0]).toEqual([0, true]);
    expect(semilag("run swirl --method advective --no-output").stdout).toContain("does not conserve mass");
  });

  test("exits with 1 on a blow-up, and keeps the diagnostics so far", () => {
    const folder = scratchFolder();
    const { status, stdout, stderr } = semilag("run step-1d --cfl 1.5 --diagnostics-every 0 --out . --json", folder);
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(/warning: .* limit of 1.19.*error: The run blew up at t = .* time.cfl = 0.8/s);
    const rows = readTable(join(folder, "diagnostics.csv"));
    expect(rows.length).toBeGreaterThan(1);
    expect(rows.flatMap(Object.values).every(Number.isFinite)).toBe(true);
    expect(existsSync(join(folder, "final.npy"))).toBe(false);
  });
});

describe("configs", () => {
  const finalOf = (name, content, flags = "") => {
    const folder = scratchFolder();
    writeFileSync(join(folder, name), content);
    return json(`run ${name} --nx 16 --t-end 0.1 --no-output --json${flags}`, folder).final;
  };

  test("give way to flags", () => {
    const fixed = JSON.stringify({ case: "translation", time: { dt: 0.001 } });
    expect(finalOf("a.json", fixed, " --cfl 0.8")).toEqual(finalOf("a.json", '{"case": "translation"}'));
  });

  test.each(readdirSync(join(root, "examples")).filter((name) => /\.(toml|json)$/.test(name)))(
    "the example %s runs",
    (name) => {
      const { initial, final } = json([
        "run",
        join(root, "examples", name),
        "--nx",
        "32",
        "--ny",
        "32",
        "--no-output",
        "--json",
      ]);
      expect(final.mass + final.outflow).toBeCloseTo(initial.mass, 12);
    },
  );
});

test.each([
  ["", /Usage/],
  ["rum swirl", /Did you mean run/],
  ["run", /missing required argument/],
  ["run swirll", /Did you mean "swirl"/],
  ["run swirl --nxx 4", /Did you mean --nx/],
  ["run swirl --nx many", /grid.nx is "many"/],
  ["run swirl --nx 20000 --ny 20000", /GiB/],
  ["run swirl --nx 100000 --ny 100000 --no-output", /GiB/],
  ["run swirl --nx 100000 --ny 100000", /result.nc holds at most/],
  ["run swirl --cfl -1", /above zero/],
  ["run swirl --cfl 1 --dt 1", /only one/],
  ["run swirl --order 7", /order 5 only/],
  ["run swirl --set T", /name=value/],
  ["run swirl --set __proto__.x=1", /not a setting/],
  ["run landau-weak --set alpah=1", /Did you mean "alpha"/],
  ["run swirl --out a --no-output", /contradicts/],
  ["run swirl --out broken.toml/a", /cannot be used/],
  ["run swirl --diagnostics-every often", /simulated time/],
  ["run missing.toml", /no such file/],
  ["run broken.toml", /not valid TOML.*2: {2}x = \[0, 2\*pi\].*in quotes/s],
  ["run broken.json", /not valid JSON \(line 2\)/],
  ["run latin1.toml", /Save it as UTF-8/],
  ["run deep.json", /nested past the limit/],
  ["cases swirll", /Did you mean "swirl"/],
  ["stability --order 11", /from 1 to 10/],
  ["converge translation --values 10,x", /commas/],
  ["bench --only kernel", /Did you mean "kernels"/],
  ["bench --baseline ./missing", /prints its own time/],
])("`semilag %s` exits with 2, says why, and writes nothing", (args, message) => {
  const folder = scratchFolder();
  const files = {
    "broken.toml": "[grid]\nx = [0, 2*pi]\n",
    "broken.json": '{\n"case": "swirl",}',
    "latin1.toml": Buffer.from("# caf\xe9\n", "latin1"),
    "deep.json": `${"[".repeat(1e5)}${"]".repeat(1e5)}`,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const { status, stdout, stderr } = semilag(args.split(" ").filter(Boolean), folder);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect([status, stdout]).toEqual([2, ""]);
  expect(readdirSync(folder)).toHaveLength(4);
});
