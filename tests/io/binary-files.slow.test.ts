import { rmSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { bytesOf, FIELD, folder, outcomeOf, SAMPLES, written } from "../support/binary-files.js";
import { randomFrom } from "../support/helpers.js";

afterAll(() => rmSync(folder, { recursive: true }));

describe("damaged files", () => {
  test.for(SAMPLES)("%s, with bytes changed, is refused or finite", async (name, context) => {
    written(context);
    const random = randomFrom(name.length);
    for (let trial = 0; trial < (name.endsWith("npy") || name.includes("cdf") ? 1000 : 100); trial++) {
      const bytes = bytesOf(name);
      for (let k = 0; k <= trial % 3; k++)
        bytes[Math.floor(random() * bytes.length)] = [0, 255, 127, 256 * random()][trial % 4];
      const field = await outcomeOf(bytes);
      if (field)
        expect([field.values.length, field.values.every(Number.isFinite)]).toEqual([field.nx * field.ny, true]);
      // A zip has checksums.
      if (field && name.endsWith("npz")) expect(field.values).toEqual(FIELD);
    }
  });
});
