// The surface of `semilag/io`. The libraries for zips and NetCDF load when such a file is met.
export type { ByteSource, Bytes } from "../bytes.js";
export type { ConfigWithFiles, FileReference } from "../config/file-reference.js";
export { configSchema } from "../config/reference.js";
export { SemilagError } from "../errors.js";
export { commentedConfig as formatConfig } from "./commented-config.js";
export { readConfig } from "./config-text.js";
export type { FieldData, FileAxis, FileSettings, ReadOptions } from "./field-data.js";
export { type FileOpener, loadFiles } from "./load-files.js";
export { encodeNpy } from "./npy.js";
export { readField } from "./read-field.js";
