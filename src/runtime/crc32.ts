import { nodeModule } from "./platform.js";

let table: Int32Array | undefined;

function remainderOf(_: number, byte: number): number {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
}

export function portableCrc32(bytes: Uint8Array, earlier = 0): number {
  table ??= new Int32Array(256).map(remainderOf);
  let sum = ~earlier;
  for (let k = 0; k < bytes.length; k++) sum = table[(sum ^ bytes[k]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}

/** The checksum of zip and PNG. `earlier` is that of the bytes before these. Node's own is several times as fast. */
export function crc32(bytes: Uint8Array, earlier = 0): number {
  // Node's starts afresh on an empty buffer.
  return bytes.length === 0 ? earlier : (nodeModule("zlib")?.crc32 ?? portableCrc32)(bytes, earlier);
}
