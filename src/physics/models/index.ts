import type { ModelName } from "../../config/types.js";
import type { Problem } from "../../problem/problem.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Field } from "../../state/field.js";
import type { ColumnSolvers, Model, ModelFactory } from "./model.js";
import { Transport } from "./transport/flow.js";
import { VlasovPoisson } from "./vlasov-poisson/flow.js";
import { Vorticity } from "./vorticity/flow.js";

export const MODELS: Readonly<Record<ModelName, ModelFactory>> = {
  transport: (problem: Problem, mesh: Mesh, field: Field): Model => new Transport(problem, mesh, field),
  "vlasov-poisson": (problem: Problem, mesh: Mesh, field: Field, solvers: ColumnSolvers): Model =>
    new VlasovPoisson(problem, mesh, field, solvers.moments(mesh)),
  "guiding-center": (problem: Problem, mesh: Mesh, field: Field, solvers: ColumnSolvers): Model =>
    new Vorticity(problem, mesh, field, solvers.poisson(mesh), -1),
  euler: (problem: Problem, mesh: Mesh, field: Field, solvers: ColumnSolvers): Model =>
    new Vorticity(problem, mesh, field, solvers.poisson(mesh), 1),
};
