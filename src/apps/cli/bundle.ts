// What the command's one bundle offers to the scripts that start it. Each part is set up only when it is called.

export async function runCommand(): Promise<void> {
  await (await import("./main.js")).main();
}

export async function serveSweep(): Promise<void> {
  await import("./sweep/worker.js");
}

export async function printTrialDigests(): Promise<void> {
  await (await import("./lanes/trials.js")).printDigests();
}
