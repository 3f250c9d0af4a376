import { join } from "node:path";
import puppeteer from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { expectNodesBits, ISOLATED, OTHER_ENTRIES, serveFolder } from "../browser-helpers.js";
import { needProgram, root } from "../helpers.js";

test("Firefox gives Node's bits, and plays the playground", async (context) => {
  const executablePath = needProgram(context, ["firefox-esr", "firefox"], process.env.FIREFOX);
  const browser = await puppeteer.launch({ browser: "firefox", executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  for (const [headers, threads] of [
    [ISOLATED, 2],
    [{}, 1],
  ]) {
    await page.goto(`${(await serveFolder(root, headers)).origin}/blank`);
    await expectNodesBits((script) => page.evaluate(script), threads);
    expect(await page.evaluate(OTHER_ENTRIES())).toEqual([1.2, 3]);
  }
  const { origin } = await serveFolder(join(root, "dist/playground"), ISOLATED);
  await page.goto(`${origin}/index.html#case=swirl&time.end=0.2&second.scheme.method=advective`);
  await expect
    .poll(() => page.evaluate('document.querySelector("[role=timer]").textContent'), { timeout: 60_000 })
    .toBe("t = 0.2000 of 0.2");
  expect(errors).toEqual([]);
});
