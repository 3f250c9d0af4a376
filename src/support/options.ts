import { invalidSetting, SemilagError, show } from "./errors.js";
import { didYouMean } from "./suggest.js";

/** Checks the names in a function's options, and that each value has the `typeof` listed for it, unless that is "any". */
export function checkOptions(options: unknown, owner: string, kinds: Readonly<Record<string, string>>): void {
  const names = Object.keys(kinds);
  if (typeof options !== "object" || options === null) {
    throw invalidSetting(
      `The options argument of ${owner}`,
      options,
      `It must be an object, with any of ${names.join(", ")}.`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) {
      const message = `${show(name)} is not an option of ${owner}. ${didYouMean(name, names)}The options are ${names.join(", ")}.`;
      throw new SemilagError("UNKNOWN_SETTING", message, { setting: name });
    }
    const isRight =
      typeof value === kinds[name] && value !== null && (typeof value !== "number" || Number.isFinite(value));
    if (value !== undefined && kinds[name] !== "any" && !isRight)
      throw invalidSetting(
        name,
        value,
        `It must be ${kinds[name] === "object" ? "an" : kinds[name] === "number" ? "a finite" : "a"} ${kinds[name]}.`,
      );
  }
}

export function checkRunOptions(options: { signal?: AbortSignal }): void {
  checkOptions(options, "run", { until: "number", signal: "object", onProgress: "function" });
  const { signal } = options;
  if (signal !== undefined && typeof signal.aborted !== "boolean")
    throw invalidSetting("signal", signal, "It must be an AbortSignal, such as controller.signal.");
}

/** What `onWarning` is by default. */
export function warnOnConsole(message: string): void {
  console.warn(`semilag: ${message}`);
}
