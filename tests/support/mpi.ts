import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { CLI, needProgram } from "./helpers.js";

/** Everything stays on this machine, in shared memory and on loopback. */
const LAUNCHERS = {
  "Open MPI": {
    names: ["mpirun.openmpi", "orterun"],
    args: [
      "--oversubscribe",
      "--bind-to",
      "none",
      "--mca",
      "btl",
      "self,vader",
      "--mca",
      "pml",
      "ob1",
      "--mca",
      "oob_tcp_if_include",
      "lo",
    ],
  },
  MPICH: { names: ["mpirun.mpich", "mpiexec.hydra"], args: ["-hosts", "127.0.0.1"] },
};
export const MPI_KINDS = Object.keys(LAUNCHERS);
const env = {
  ...process.env,
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  UCX_TLS: "self,sm",
  FI_PROVIDER: "shm",
};

/** Starts Node on so many ranks. `args` is the command's line, or else a whole list of Node's arguments. */
export function onRanks(context, kind, ranks, args, cwd?, moreEnv = {}, node = process.execPath) {
  const { names, args: own } = LAUNCHERS[kind];
  const line = [...own, "-n", String(ranks), node, ...(Array.isArray(args) ? args : [CLI, ...args.split(" ")])];
  const child = spawn(needProgram(context, names), line, { cwd, env: { ...env, ...moreEnv } });
  onTestFinished(() => void child.kill());
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output))
    child[name].on("data", (text) => Object.assign(output, { [name]: output[name] + text }));
  return once(child, "close").then(([status]) => ({ status, ...output }));
}
