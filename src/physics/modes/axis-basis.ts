// The waves along one axis that meet the conditions at its ends. Each is w cos(theta (j + 1/2) - phi) at node j, with w such
// that they are orthonormal. assembly/spectral/modes.ts gets them all from one complex transform, by the tables made here.
import { unitCircle } from "../../numerics/unit-circle.js";
import { LINE_PADDING, POINT, Wave } from "../../runtime/generated/constants.js";
import { BASIS, MIX } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import { Struct } from "../../runtime/records.js";
import type { Workspace } from "../../runtime/workspace.js";
import { reserveTwiddles } from "../poisson/twiddles.js";

/** What mirroring in an edge multiplies a wave by: 1 where its slope is zero there, and -1 where its value is. */
export type Parity = 1 | -1;

export interface Slot {
  /** The wave's count from the longest, and its wave number. */
  readonly index: number;
  readonly waveNumber: number;
  readonly wave: Wave;
  /** Whether the grid has waves of this length. */
  readonly exists: boolean;
  /** w, which is zero for padding, and for a cosine or a sine that vanishes at every node. */
  readonly weight: number;
  /** Whether it is two cells long, so that the nodes see no slope in it. */
  readonly isShortest: boolean;
  /** phi, in quarter turns. */
  readonly lag: number;
}

/** A point or a slot, and what it is multiplied by. */
type Share = [from: number, re: number, im: number];

/** Slots come in fours. On a periodic axis those are two cosines and then their sines. */
export function slotCount(nodes: number): number {
  return 4 * (Math.floor(nodes / 4) + 1);
}

export class AxisBasis {
  readonly slots: readonly Slot[];
  private readonly twiddles: Address;
  private readonly turns: Address;
  /** 1 for quarter waves, whose wave numbers lie halfway between those of sines. */
  private readonly shift: number;

  /** An axis with no `parities` is periodic. */
  constructor(
    private readonly space: Workspace,
    private readonly nodes: number,
    length: number,
    private readonly parities?: readonly [low: Parity, high: Parity],
  ) {
    this.shift = Number(parities !== undefined && parities[0] !== parities[1]);
    this.slots = Array.from({ length: slotCount(nodes) }, (_: unknown, slot: number): Slot => {
      const index = parities ? slot : 2 * (slot >> 2) + (slot & 1);
      const lag = parities ? Number(parities[0] < 0) : (slot >> 1) & 1;
      const quarters = this.quarterWaves(index);
      const isEnd = quarters === 0 || quarters === 2 * nodes;
      const isSeen = quarters <= 2 * nodes && !(isEnd && lag === Number(quarters === 0));
      return {
        index,
        waveNumber: (Math.PI * quarters) / (2 * length),
        wave: parities || isEnd ? Wave.Standing : lag ? Wave.Sine : Wave.Cosine,
        exists: parities ? isSeen : quarters <= 2 * nodes,
        weight: isSeen ? Math.sqrt((isEnd ? 1 : 2) / nodes) : 0,
        isShortest: quarters === 2 * nodes,
        lag,
      };
    });
    this.twiddles = reserveTwiddles(space, nodes);
    this.turns = this.shift && space.table(2 * nodes, (k: number): number => unitCircle(-(k >> 1), 2 * nodes)[k & 1]);
    space.needScratch(3 * (this.slots.length * POINT + LINE_PADDING));
  }

  /** From the nodes to the modes. */
  analysis(): AddressOf<"Basis"> {
    return this.record(this.slots.length, 1, (): Share[][] =>
      this.slots.map((slot: Slot): Share[] => this.sharesOf(slot, false)),
    );
  }

  /** From the modes to the values at the nodes, or to the slopes there. */
  synthesis(ofSlopes: boolean): AddressOf<"Basis"> {
    return this.record(this.nodes, ofSlopes ? -1 : 1, (): Share[][] => {
      const points = Array.from({ length: this.nodes }, (): Share[] => []);
      for (const [k, slot] of this.slots.entries())
        for (const [point, re, im] of this.sharesOf(slot, ofSlopes)) points[point].push([k, re, im]);
      return points;
    });
  }

  /** The quarters of a wave that the axis holds: 2 n theta / pi. */
  private quarterWaves(index: number): number {
    return this.parities ? 2 * index + this.shift : 4 * index;
  }

  /** A cosine is two exponentials, which are two points of the transform, unless those are one and the same. */
  private sharesOf({ index, waveNumber, weight, lag }: Slot, ofSlope: boolean): Share[] {
    const { nodes } = this;
    if (weight === 0) return [];
    const size = (weight * (ofSlope ? waveNumber : 1)) / 2;
    const [cosine, sine] = unitCircle(2 * nodes * (lag - Number(ofSlope)) - this.quarterWaves(index), 8 * nodes);
    const [own, partner] = [index % nodes, (2 * nodes - index - this.shift) % nodes];
    if (own === partner) return [[own, 2 * size * cosine, 0]];
    return [
      [own, size * cosine, size * sine],
      [partner, size * cosine, -size * sine],
    ];
  }

  private record(count: number, sign: number, shares: () => Share[][]): AddressOf<"Basis"> {
    const { space, nodes, twiddles, turns } = this;
    const mixes = space.reserve(count * MIX.bytes);
    space.whenOpen((): void => {
      for (const [k, [[first, aRe, aIm] = [0, 0, 0], [second, bRe, bIm] = [first, 0, 0]]] of shares().entries())
        new Struct(space, MIX, (mixes + k * MIX.bytes) as AddressOf<"Mix">).setAll({
          first,
          second,
          aRe,
          aIm,
          bRe,
          bIm,
        });
    });
    const farSign = sign * (this.parities?.[1] ?? 0);
    return space.record(BASIS, { nodes, slots: this.slots.length, twiddles, mixes, turns, farSign }).address;
  }
}
