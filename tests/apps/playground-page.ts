// Serves the playground for the file that imports this, and works it as a visitor would.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect } from "vitest";
import { readField } from "../../src/io/index.js";
import { openPage } from "../support/browser.js";
import { CLI } from "../support/helpers.js";

export const SMALL = "grid.nx=32&grid.ny=24";
let server: ReturnType<typeof spawn>;
export let url: string;

beforeAll(async () => {
  server = spawn(process.execPath, [CLI, "serve", "--port", "0", "--json"]);
  url = JSON.parse((await once(server.stdout, "data"))[0]).url;
});
afterAll(() => server.kill());

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });

/** It waits to be played, as it does for anyone who asks for less motion. */
export async function visit(context, link, options = {}, address = url) {
  const page = await openPage(context, { reducedMotion: "reduce", ...options });
  await page.goto(`${address}#${link}`);
  const text = (selector) => () => page.locator(selector).first().textContent();
  const tools = {
    page,
    clock: text("[role=timer]"),
    caption: text("figcaption"),
    click: (name) => page.getByRole("button", { name, exact: true }).click(),
    box: (label) => page.getByLabel(label, { exact: true }).first(),
    async type(label, value) {
      await tools.box(label).fill(value);
      await page.keyboard.press("Enter");
    },
    errorAt: (label) => async () =>
      page.locator(`#${await tools.box(label).getAttribute("aria-describedby")}`).textContent(),
    async download(name) {
      const [file] = await Promise.all([page.waitForEvent("download"), tools.click(name)]);
      return readFileSync(await file.path());
    },
    field: async () => (await readField(await tools.download(".npy"))).values,
    async playOut(end) {
      await tools.box("Speed").selectOption("Flat out");
      await tools.click("Play");
      await eventually(async () => Number.parseFloat((await tools.clock()).slice(4))).toBe(end);
    },
    async drop(files) {
      const encoded = Object.entries(files).map(([name, bytes]) => [
        name,
        Buffer.from(bytes as Uint8Array).toString("base64"),
      ]);
      await page.evaluate(`{
        const dataTransfer = new DataTransfer();
        for (const [name, text] of ${JSON.stringify(encoded)}) dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      }`);
    },
  };
  await eventually(tools.clock).toMatch(/^t = /);
  return tools;
}
