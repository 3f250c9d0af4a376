// Transport by a prescribed flow: f_t + (u f)_x + (v f)_y = 0.
import type { GivenVelocity, Problem } from "../../../problem/problem.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { State } from "../../../state/state.js";
import type { Model, ModelDescriptor } from "../model.js";
import { spaceAxis, VELOCITY_OUTPUTS, velocityBlocks } from "../plane-flow.js";
import { PrescribedFlow } from "./flow.js";
import { SampledForecast } from "./forecast.js";

export const transport: ModelDescriptor<"transport", never> = {
  name: "transport",
  quantity: "transported field",
  label: "f",
  axes: [spaceAxis("x"), spaceAxis("y")],
  takesVelocity: true,
  takesTracers: true,
  mostTracing: 4,
  diagnostics: {},
  amplitudes: [],
  fitted: "l2",
  invariants: [],
  outputs: VELOCITY_OUTPUTS,
  create({ velocity, scheme }: Problem, state: State): Model<never> {
    const flow = new PrescribedFlow(velocity as GivenVelocity, scheme, state);
    const forecast = new SampledForecast(flow, state.mesh);
    return {
      flow,
      forecast,
      start: (): void => flow.start(),
      diagnostics: (): object => ({}),
      outputs: (time: number): Iterable<Float64Array> => velocityBlocks(state.mesh, flow.now(time)),
      persist(saved: CheckpointState): void {
        flow.persist(saved);
        forecast.persist(saved);
      },
    };
  },
};
