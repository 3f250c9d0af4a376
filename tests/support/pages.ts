import { openPage, serveFolder } from "./browser.js";
import { root } from "./helpers.js";

export async function blankPage(context, headers = {}, mayFail = false) {
  const page = await openPage(context, {}, mayFail);
  await page.goto(`${(await serveFolder(root, headers)).origin}/blank`);
  return page;
}

export const creating = (config, then = "sim.threads") => `(async () => {
  const warnings = [];
  const sim = await (await import("/dist/index.js")).createSimulation(${JSON.stringify(config)}, { onWarning: (text) => warnings.push(text) });
  return [await (${then}), ...warnings];
})().catch((error) => error.code + ": " + error.message)`;
