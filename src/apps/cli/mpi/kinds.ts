// Which MPI to load, and which binary interface it has. With the wrong one's handles, the first call would crash.
import { basename } from "node:path";

export type Abi = "Open MPI" | "MPICH";

/** IBM's Spectrum MPI is last. */
const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib", "libmpi_ibm.so.3", "libmpi_ibm.so"];
/** Cray builds one for each compiler. */
const CRAY = ["gnu", "cray", "intel"].flatMap((compiler: string): string[] => [
  `libmpi_${compiler}.so.12`,
  `libmpi_${compiler}.so`,
]);
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];
const UNVERSIONED = ["libmpi.so", "libmpich.so", "libmpi.dylib", "/opt/homebrew/lib/libmpi.dylib"];

/** How the text from MPI_Get_library_version begins. A wrapper names what it wraps later on. */
const VERSIONS: readonly (readonly [RegExp, Abi])[] = [
  [/^(Open MPI|IBM Spectrum MPI|FUJITSU MPI)/, "Open MPI"],
  [/^(MPICH|MVAPICH|Intel\(R\) MPI|HPE HMPT|.*CRAY MPICH)/, "MPICH"],
];

/** The launcher's own kind comes first, as the other would see a job of one. */
export function libraryNames(env: NodeJS.ProcessEnv): string[] {
  if (env.SEMILAG_MPI_LIBRARY) return [env.SEMILAG_MPI_LIBRARY];
  if (env.OMPI_COMM_WORLD_SIZE !== undefined) return [...OPEN_MPI, ...UNVERSIONED];
  if (env.CRAY_MPICH_DIR) {
    const ofModule = [...CRAY, "libmpich.so"].map((name: string): string => `${env.CRAY_MPICH_DIR}/lib/${name}`);
    return [...ofModule, ...CRAY, ...MPICH, ...UNVERSIONED, ...OPEN_MPI];
  }
  return (env.PMI_SIZE ?? env.PMI_PORT) === undefined
    ? [...OPEN_MPI, ...MPICH, ...CRAY, ...UNVERSIONED]
    : [...MPICH, ...CRAY, ...UNVERSIONED, ...OPEN_MPI];
}

export function abiOf(version: string, path: string): Abi | undefined {
  // Either kind builds this library for the standard interface of MPI 5, which has other handles.
  if (basename(path).startsWith("libmpi_abi")) return undefined;
  return VERSIONS.find(([start]: readonly [RegExp, Abi]): boolean => start.test(version.trimStart()))?.[1];
}
