import { test } from "vitest";
import { checkRandomFlows } from "../support/random-flows.js";

test("1000 random flows keep their mass and symmetries, gain no l2, and come out alike by every method", () =>
  checkRandomFlows(2, 1000));
