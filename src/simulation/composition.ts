// The one place where a model's terms meet transport, by Strang splitting: the terms for half a step, transport for a
// whole one, and the terms again in reverse. So any term works with any method, at second order in time.
import type { Term } from "../physics/term.js";
import type { Forecast } from "../state/flow.js";

export type Step = (time: number, dt: number) => void;

/** `transport` takes the step that `forecast` has planned. */
export function composeStep(transport: Step, forecast: Forecast, terms: readonly Term[] = []): Step {
  if (terms.length === 0) return transport;
  for (const { changes } of terms) for (const field of changes) field.isOnlyCarried = false;
  const reversed = terms.toReversed();
  const advance = (inOrder: readonly Term[], time: number, duration: number): void => {
    for (const term of inOrder) {
      term.advance(time, duration);
      for (const field of term.changes) field.version++;
    }
  };
  return (time: number, dt: number): void => {
    advance(terms, time, dt / 2);
    // The terms may have changed the field that induces the flow.
    forecast.planStep(time, { dt }, dt, dt);
    transport(time, dt);
    advance(reversed, time + dt / 2, dt / 2);
  };
}
