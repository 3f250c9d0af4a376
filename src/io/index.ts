// The surface of `semilag/io`. The libraries for zips and NetCDF load when such a file is met.

export type { ConfigWithFiles, FileReference, FileSettings } from "../config/file-reference.js";
export { configSchema } from "../config/reference.js";
export type { ByteSource, Bytes } from "../support/bytes.js";
export { SemilagError } from "../support/errors.js";
export { commentedConfig as formatConfig } from "./commented-config.js";
export { readConfig } from "./config-text.js";
export type { FieldData, FileAxis, ReadOptions } from "./fields/field-data.js";
export { type FileOpener, loadFiles } from "./fields/load-files.js";
export { readField } from "./fields/read-field.js";
export { encodeNpy } from "./formats/npy.js";
