// What the command assumes of file systems, kernels and MPI libraries. The slow tests do the same with real processes.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openFile } from "../../../src/apps/cli/files.js";
import { passOn } from "../../../src/apps/cli/interrupt.js";
import { MpiBuffers } from "../../../src/apps/cli/mpi/buffers.js";
import { allowedCores, shareOf } from "../../../src/apps/cli/mpi/core-share.js";
import { abiOf, libraryNames } from "../../../src/apps/cli/mpi/kinds.js";
import { FolderLock } from "../../../src/apps/cli/output/folder-lock.js";
import { retryWhileBusy } from "../../../src/apps/cli/output/retry.js";
import { shellWord, silence } from "../../../src/apps/cli/terminal.js";
import { readField } from "../../../src/io/fields/read-field.js";
import { RECORD_COUNT_OFFSET, words } from "../../../src/io/formats/netcdf/writer.js";
import { cpuQuota } from "../../../src/runtime/platform.js";
import { CLI, failure, root, scratchFolder } from "../../support/helpers.js";

silence(true);

test("a result.nc that gains a snapshot once it is open is read as it was", async () => {
  const whole = readFileSync(join(root, "tests/fixtures/folder-v1/result.nc"));
  const records = whole.readUInt32BE(RECORD_COUNT_OFFSET);
  const path = join(scratchFolder(), "result.nc");
  const lastOf = async (count) => {
    // The next snapshot is part-way written, and not yet counted.
    const earlier = Buffer.from(whole.subarray(0, -100));
    earlier.set(words(count), RECORD_COUNT_OFFSET);
    writeFileSync(path, earlier);
    const file = openFile(path);
    onTestFinished(() => file.close());
    writeFileSync(path, whole);
    return readField(file, { variable: "f", time: -1 });
  };
  expect(await lastOf(records - 1)).toMatchObject({
    values: (await readField(whole, { variable: "f", time: -2 })).values,
  });
  expect((await failure(() => lastOf(0))).message).toMatch(/no times yet/);
  expect((await failure(() => lastOf(records))).message).toMatch(/cut short/);
});

describe("another machine's mark", () => {
  const HOUR = 3600;
  function markedFolder(secondsAhead) {
    const folder = scratchFolder();
    const mark = join(folder, ".lock-12-34-node7-1");
    writeFileSync(mark, "");
    const stamp = (more = 0) => utimesSync(mark, 0, Date.now() / 1000 + secondsAhead + more);
    stamp();
    return { folder, mark, stamp };
  }

  test.each([-HOUR, 0, HOUR])("dated %i s from now is waited for, and cleared if it stays still", async (ahead) => {
    const { folder, mark } = markedFolder(ahead);
    (await FolderLock.take(folder, { least: 100, most: 200 })).release();
    expect([existsSync(mark), readdirSync(folder)]).toEqual([false, []]);
  });

  test.each([-HOUR, 0, HOUR])("dated %i s from now holds if it changes", async (ahead) => {
    const { folder, mark, stamp } = markedFolder(ahead);
    const taking = failure(() => FolderLock.take(folder));
    stamp(5);
    expect((await taking).message).toMatch(/being written by process 12 on node7/);
    expect(readdirSync(folder).map((name) => join(folder, name))).toEqual([mark]);
  });

  test("is left alone if a signal ends the wait", async () => {
    const { folder, mark } = markedFolder(0);
    onTestFinished(() => void Object.assign(process, { exitCode: undefined }));
    const taking = failure(() => FolderLock.take(folder));
    passOn(15);
    expect([(await taking).message, existsSync(mark)]).toEqual(["The run was stopped by SIGTERM.", true]);
  });
});

test("a holder whose clock is wrong changes its mark, and leaves the date to the file system", async () => {
  const folder = scratchFolder();
  const lock = await FolderLock.take(folder);
  onTestFinished(lock.release);
  const mark = join(folder, readdirSync(folder)[0]);
  const before = statSync(mark);
  vi.setSystemTime(0);
  onTestFinished(() => void vi.useRealTimers());
  lock.check();
  expect(statSync(mark).size).not.toBe(before.size);
  expect(statSync(mark).mtimeMs).toBeGreaterThanOrEqual(before.mtimeMs);
});

test("a file that another program has open is replaced once it lets go", () => {
  const folder = scratchFolder();
  const refusing = `import fs from "node:fs"; const rename = fs.renameSync; let calls = 0;
    fs.renameSync = (...paths) => { if (++calls % 2) throw Object.assign(new Error("busy"), { code: "EPERM" }); rename(...paths); };
    (await import("node:module")).syncBuiltinESMExports();`;
  const line = "run translation --nx 8 --ny 8 --t-end 0.1 --out .".split(" ");
  const preload = `data:text/javascript,${encodeURIComponent(refusing)}`;
  const { status, stderr } = spawnSync(process.execPath, ["--import", preload, CLI, ...line], { cwd: folder });
  expect([status, String(stderr), readdirSync(folder).length]).toEqual([0, "", 7]);
});

test.each([
  ["EPERM", 10],
  ["ENOSPC", 1],
])("%s is given up on after %i tries", (code, tries) => {
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  onTestFinished(() => wait.mockRestore());
  const action = vi.fn(() => {
    throw Object.assign(new Error(code), { code });
  });
  expect(() => retryWhileBusy(action)).toThrow(code);
  expect(action).toHaveBeenCalledTimes(tries);
});

test.each([
  ["win32", "runs\\swirl", "runs\\swirl"],
  ["win32", "C:\\my runs\\it's", '"C:\\my runs\\it\'s"'],
  ["win32", "my runs\\", '"my runs/"'],
  ["linux", "my runs", "'my runs'"],
])("on %s, %s is offered as %s", (platform, path, word) => {
  expect(shellWord(path, platform)).toBe(word);
});

test("a Node without getBuiltinModule is named as the fault", () => {
  const older = "data:text/javascript,delete process.getBuiltinModule";
  expect(spawnSync(process.execPath, ["--import", older, CLI, "cases"], { encoding: "utf8" })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: semilag needs Node .*22\.3/),
  });
});

test.each([
  ["its own", "4:cpu,cpuacct:/slurm/job/step", { "cpu/slurm/job/step": 3 }, 3],
  ["one above", "4:cpuacct,cpu:/slurm/job/step", { "cpu/slurm/job/step": 3, "cpu/slurm": 2 }, 2],
  ["one with no link called cpu", "4:cpu,cpuacct:/job", { "cpu,cpuacct/job": 1.5 }, 1.5],
  ["one inside a container", "4:cpu:/docker/abc/inner", { cpu: 4, "cpu/inner": 2 }, 2],
  ["no other controller's", "5:cpuset:/job\n4:cpuacct:/job\n3:cpu:/", { "cpu/job": 2 }, Infinity],
])("of version 1 control groups, the quota is %s", (_, groups, quotas, cores) => {
  const files = { "/proc/self/cgroup": `${groups}\n0::/\n` };
  for (const [folder, quota] of Object.entries(quotas)) {
    files[`/sys/fs/cgroup/${folder}/cpu.cfs_quota_us`] = `${quota * 1e5}\n`;
    files[`/sys/fs/cgroup/${folder}/cpu.cfs_period_us`] = "100000\n";
  }
  expect(cpuQuota((path) => files[path])).toBe(cores);
});

test("a process may use the cores of its mask that are online", () => {
  const files = {
    "/proc/self/status": "Cpus_allowed:\t3f05\nCpus_allowed_list:\t0,2,8-13\nMems_allowed_list:\t0-1\n",
    "/sys/devices/system/cpu/online": "0-9\n",
  };
  expect(allowedCores((path) => files[path])).toEqual([0, 2, 8, 9]);
});

test.each([
  ["all on one core", [[0], [0]], Infinity, 0.5],
  ["each on its own", [[0], [1]], Infinity, 1],
  [
    "two to a socket",
    [
      [0, 1, 2, 3],
      [0, 1, 2, 3],
      [4, 5, 6, 7],
    ],
    Infinity,
    2,
  ],
  ["unbound", Array(6).fill([0, 1, 2, 3, 4, 5]), Infinity, 1],
  [
    "under a quota",
    [
      [0, 1],
      [2, 3],
    ],
    1,
    0.5,
  ],
])("ranks %s share the cores that they may use", (_, masks, quota, share) => {
  const here = masks.map((cores) => ({ machine: 1, cores }));
  expect(shareOf(here[0], [...here, { machine: 2, cores: [0] }], quota)).toBe(share);
});

test.each([
  ["Open MPI v5.0.3, package: Open MPI", "libmpi.so", "Open MPI"],
  ["Open MPI v10.4.0.03rtm0, package: IBM Spectrum MPI", "libmpi_ibm.so.3", "Open MPI"],
  ["MPICH Version:\t4.0.2\n", "libmpi.so", "MPICH"],
  ["MPI VERSION    : CRAY MPICH version 8.1.28.29 (ANL base 3.4a2)\n", "libmpi_gnu.so.12", "MPICH"],
  ["Intel(R) MPI Library 2021.9 for Linux* OS\n", "libmpi.so.12", "MPICH"],
  ["MVAPICH2 Version      :\t2.3.7\n", "libmpi.so.12", "MPICH"],
  ["HPE MPT 2.25", "libmpi.so", undefined],
  ["MPIwrapper Version:\t2.10\nMPICH Version:\t4.0.2", "libmpi.so", undefined],
  ["MPICH Version:\t4.3.0\n", "/opt/lib/libmpi_abi.so.0", undefined],
])("%j in %s has the interface of %s", (version, path, abi) => {
  expect(abiOf(version, path)).toBe(abi);
});

test("the launcher's or the module's own library is tried first", () => {
  expect(libraryNames({ OMPI_COMM_WORLD_SIZE: "2" })).toContain("libmpi_ibm.so.3");
  expect(libraryNames({ SLURM_PROCID: "0" })).toContain("libmpi_cray.so.12");
  expect(libraryNames({ CRAY_MPICH_DIR: "/cray" })[0]).toBe("/cray/lib/libmpi_gnu.so.12");
  expect(libraryNames({ PMI_PORT: "node:1" })[0]).toBe("libmpich.so.12");
});

test("MPI is given memory that outlives the call: koffi's own, or wasm's", async () => {
  const { default: koffi } = await import("koffi");
  const at = (address, length) => new Float64Array(koffi.view(address, 8 * length));
  const buffers = new MpiBuffers(koffi);
  const wasm = new Float64Array(new WebAssembly.Memory({ initial: 1, maximum: 1 }).buffer, 80, 2);
  buffers.fix(wasm.buffer);
  for (const length of [2, 50_000]) {
    const [sent, received] = [new Float64Array(length).fill(7), new Float64Array(length)];
    buffers.begin([sent, wasm, received]);
    const [from, inPlace, to] = [buffers.toSend(sent), buffers.toReceive(wasm), buffers.toReceive(received)];
    sent.fill(0);
    at(to, length).set(at(from, length));
    at(inPlace, 2).fill(length);
    expect([received[0], wasm[1]]).toEqual([0, length]);
    buffers.finish();
    expect(received.every((value) => value === 7)).toBe(true);
  }
});
