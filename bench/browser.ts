// Chromium's time for a step against Node's, and the playground's frame rate. Set CHROMIUM if it is not Debian's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type Page } from "playwright-core";
import { MODELS } from "../src/apps/bench/steps.js";
import { pairedRatio, sampleInTurns, secondsFor, summarize } from "../src/apps/bench/timing.js";
import { formatTable } from "../src/apps/cli/terminal.js";
import { createSimulation } from "../src/index.js";

const N = 256;
const WATCH_MS = 10_000;

async function compareSteps(page: Page): Promise<string> {
  const rows = [["", "Node", "Chromium", "Chromium over Node"]];
  const library = `data:text/javascript;base64,${readFileSync("dist/index.js", "base64")}`;
  for (const [name, model] of Object.entries(MODELS)) {
    const config = { ...model, grid: { nx: N, ny: N }, threads: 1 };
    const sim = await createSimulation(config);
    await page.evaluate(
      `import("${library}").then(async (semilag) => { window.sim = await semilag.createSimulation(${JSON.stringify(config)}); })`,
    );
    const inPage = (steps: number): Promise<number> =>
      page.evaluate(
        `(async () => { const start = performance.now(); await sim.step(${steps}); return (performance.now() - start) / 1000; })()`,
      );
    const inNode = (steps: number): Promise<number> => secondsFor((): Promise<void> => sim.step(steps));
    const [node, browser] = await sampleInTurns(
      [
        { units: N * N, run: inNode },
        { units: N * N, run: inPage },
      ],
      { rounds: 15, secondsPerSample: 0.06 },
    );
    rows.push([
      name,
      summarize(node).median.toFixed(1),
      summarize(browser).median.toFixed(1),
      pairedRatio(browser, node).toFixed(2),
    ]);
    sim.dispose();
  }
  return `A step at ${N} x ${N} on one thread, in ns a cell\n${formatTable(rows)}`;
}

/** A frame counts only if it shows a later time. Long tasks are counted from the moment the page is asked for. */
async function watchPlayground(page: Page, url: string): Promise<string> {
  await page.addInitScript(
    `window.long = []; new PerformanceObserver((list) => long.push(...list.getEntries().map((task) => task.duration + " ms at " + Math.round(task.startTime) + " ms"))).observe({ type: "longtask", buffered: true });`,
  );
  await page.goto(`${url}#case=kelvin-helmholtz&grid.nx=${N}&grid.ny=${N}`);
  while (!(await page.evaluate('document.querySelector("figcaption")?.textContent'))) await sleep(20);
  const { frames, long }: { frames: number[]; long: string[] } = await page.evaluate(`new Promise((done) => {
    const [frames, caption, start] = [[], document.querySelector("figcaption"), performance.now()];
    new MutationObserver(() => frames.push(performance.now() - start)).observe(caption, { childList: true });
    setTimeout(() => done({ frames, long }), ${WATCH_MS});
  })`);
  const bySecond = Array.from(
    { length: WATCH_MS / 1000 },
    (_: unknown, k: number): number => frames.filter((at: number): boolean => Math.floor(at / 1000) === k).length,
  );
  return `Kelvin-Helmholtz at ${N} x ${N} in the playground\nframes in each second: ${bySecond.join(" ")}\nmain-thread tasks over 50 ms: ${long.join(", ") || "none"}`;
}

const server = spawn(process.execPath, ["dist/cli.js", "serve", "--port", "0", "--json"]);
const { url } = JSON.parse((await once(server.stdout, "data"))[0]);
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: ["--disable-background-networking", "--disable-component-update"],
});
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  console.log(`Chromium ${browser.version()}, Node ${process.version}\n\n${await compareSteps(page)}\n`);
  console.log(await watchPlayground(page, url));
} finally {
  await browser.close();
  server.kill();
}
