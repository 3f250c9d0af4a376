// PNG files, by Node's zlib. Libraries for them deflate in JavaScript, which takes longer than a short run.
import { crc32, deflateSync } from "node:zlib";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const COLOUR_TYPES = { palette: 3, rgba: 6 };
/** Higher levels take twice as long, to save a tenth. */
const LEVEL = 4;

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, "latin1");
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

/** A pixel is red, green, blue and alpha or, with a `palette` of red, green and blue, one index into that. */
export function encodePng(width: number, height: number, pixels: Uint8Array, palette?: Uint8Array): Buffer {
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  header.set([8, palette ? COLOUR_TYPES.palette : COLOUR_TYPES.rgba], 8);
  // Each row starts with a zero, for no filter: flat colours deflate best as they are.
  const rowBytes = pixels.length / height;
  const rows = new Uint8Array(pixels.length + height);
  for (let j = 0; j < height; j++) rows.set(pixels.subarray(j * rowBytes, (j + 1) * rowBytes), j * (rowBytes + 1) + 1);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    ...(palette ? [chunk("PLTE", palette)] : []),
    chunk("IDAT", deflateSync(rows, { level: LEVEL })),
    chunk("IEND", new Uint8Array(0)),
  ]);
}
