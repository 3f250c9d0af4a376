import { test } from "vitest";
import { checkRandomFlows } from "../support/random-flows.js";

test("40 random flows keep their mass and symmetries, gain no l2, and come out alike by every method", () =>
  checkRandomFlows(1, 40));
