// The part of gifenc that is used. It ships no types.
declare module "gifenc" {
  interface Encoder {
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette: number[][]; delay: number },
    ): void;
    finish(): void;
    bytes(): Uint8Array;
  }
  const gifenc: { GIFEncoder(): Encoder; nearestColorIndex(palette: number[][], colour: number[]): number };
  export default gifenc;
}
