import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needNode24 } from "../../support/helpers.js";
import { FLAG, FOUR, watchedNode } from "../../support/lanes.js";

const PROBLEM = "swirl --nx 20 --ny 20 --t-end 0.1 --threads 1";
const RUN = `run ${PROBLEM} --no-output`;
const BOTH = ["fused", "plain"];
const ON = { status: 0, stderr: "", stdout: expect.stringContaining(FOUR), flags: [FLAG] };
const OFF = { status: 0, stderr: "", stdout: expect.not.stringContaining(FOUR), flags: [] };

// Only the optimising compiler fuses, so these are long enough for it to take over.
test.for([
  "landau-strong --method split --t-end 20 --threads 1",
  "two-stream --method auto --threads 1",
  "vortex-patch --method auto --t-end 20 --threads 2",
  "landau-strong --t-end 3 --threads 2",
  "swirl --method large-step --limiter bounds --threads 1",
  "shear-layer --t-end 4 --interpolation linear --threads 2",
])("%s has the same bits on two lanes and on four", (problem, context) => {
  const { semilag, folder } = watchedNode(needNode24(context));
  for (const lanes of ["2", "4"]) {
    const { status, stdout, stderr } = semilag(`run ${problem} --nx 101 --ny 96 --out ${lanes}`, {
      SEMILAG_LANES: lanes,
    });
    expect([status, stdout.includes(FOUR)], stderr).toEqual([0, lanes === "4"]);
  }
  for (const file of ["final.npy", "diagnostics.csv"])
    expect(readFileSync(join(folder, "4", file)).equals(readFileSync(join(folder, "2", file))), file).toBe(true);
});

test("a damaged verdict is replaced", (context) => {
  const { semilag, cache } = watchedNode(needNode24(context));
  semilag(RUN);
  const [path, ...others] = readdirSync(join(cache, "semilag")).map((name) => join(cache, "semilag", name));
  expect(others).toEqual([]);
  const whole = readFileSync(path, "utf8");
  for (const damaged of ["", whole.slice(0, -3), whole.replace("V8", "\0\xff")]) {
    writeFileSync(path, damaged);
    expect(semilag(RUN)).toMatchObject({ ...ON, trials: BOTH });
    expect(readFileSync(path, "utf8")).toBe(whole);
  }
});

test("a cache that cannot be written is done without", (context) => {
  const { semilag, cache } = watchedNode(needNode24(context));
  // Unlike permissions, a file in the folder's place stops root too.
  writeFileSync(cache, "");
  expect(semilag(RUN)).toMatchObject({ ...ON, trials: BOTH });
});

test.for([
  [
    "gives other bits",
    "const { write } = process.stdout; process.stdout.write = (text) => write.call(process.stdout, text.replace(/\\d/, (digit) => digit ^ 1))",
  ],
  ["fails", "process.exit(1)"],
  ["prints nothing", "process.exit(0)"],
  ["crashes", 'process.kill(process.pid, "SIGILL")'],
])("a self-test that %s leaves four lanes off, and is not repeated", ([, FAULT], context) => {
  const { semilag } = watchedNode(needNode24(context));
  expect(semilag(RUN, { FAULT })).toMatchObject({ ...OFF, trials: BOTH });
  expect(semilag(RUN)).toMatchObject({ ...OFF, trials: [] });
});

test("one that is killed from outside is repeated", (context) => {
  const { semilag } = watchedNode(needNode24(context));
  expect(semilag(RUN, { FAULT: 'process.kill(process.pid, "SIGKILL")' })).toMatchObject({ ...OFF, trials: BOTH });
  expect(semilag(RUN)).toMatchObject({ ...ON, trials: BOTH });
});

test.for(["2", "4"])("a sweep's workers have the command's %s lanes", (SEMILAG_LANES, context) => {
  const { semilag } = watchedNode(needNode24(context));
  const { kernels } = semilag(RUN, { SEMILAG_LANES });
  const sweep = semilag(`sweep ${PROBLEM} --vary time.cfl=0.4,0.5`, { SEMILAG_LANES });
  expect(sweep.status, sweep.stderr).toBe(0);
  expect(new Set(sweep.inherited)).toEqual(new Set([String(SEMILAG_LANES === "4")]));
  expect(new Set(sweep.kernels)).toEqual(new Set(kernels));
});
