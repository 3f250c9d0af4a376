// Runs a compiled expression over rows. Each instruction is a loop over a tile, so the cost of
// interpreting it is shared by all of the tile's nodes.

import { BothTally, clearTallies, measureRow, tallyOf } from "../grid/reduce";
import { all, DOUBLE, get, high, low, magnitude, PAIR, pairOf, put, where } from "../lanes/basic";
import { cos, exp, log, sin, sinh, tanh } from "../lanes/elementary";
import { AddressOf, TILE_BYTES } from "../records";
import { hashed, uniform } from "./random";

export enum Op {
  Output = 0,
  Add = 1,
  Subtract = 2,
  Multiply = 3,
  Divide = 4,
  Abs = 5,
  Sqrt = 6,
  Floor = 7,
  Min = 8,
  Max = 9,
  Less = 10,
  LessOrEqual = 11,
  Equal = 12,
  Select = 13,
  Exp = 14,
  Log = 15,
  Sin = 16,
  Cos = 17,
  Sinh = 18,
  Tanh = 19,
  Power = 20,
  Atan2 = 21,
  Asin = 22,
  Acos = 23,
  Random = 24,
}

@unmanaged
export class Operand {
  base: usize = 0;
  /** Bytes from one pair to the next: zero for a value that is constant along the row. */
  step: i32 = 0;
  rowStride: i32 = 0;
  /** Whether `base` is an offset into the scratch. */
  temporary: i32 = 0;
}

/** Four Operands follow it: the result's, and three arguments'. */
@unmanaged
export class Instruction {
  op: Op = Op.Output;
  /** Where an output's magnitudes are tallied. */
  slot: BothTally = BothTally.FirstPeak;
}

export const INSTRUCTION_BYTES: i32 = i32(offsetof<Instruction>() + 4 * offsetof<Operand>());

function operandOf(instruction: usize, index: i32): Operand {
  return changetype<Operand>(instruction + offsetof<Instruction>() + index * offsetof<Operand>());
}

function locate(operand: Operand, j: i32, column: i32, scratch: usize): usize {
  if (operand.temporary) return scratch + operand.base;
  return operand.base + j * operand.rowStride + (operand.step === 0 ? 0 : column);
}

function applyToLane(op: Op, a: f64, b: f64): f64 {
  if (op === Op.Power) return a ** b;
  if (op === Op.Atan2) return Math.atan2(a, b);
  return op === Op.Asin ? Math.asin(a) : Math.acos(a);
}

function applyOther(op: Op, a: v128, b: v128, c: v128): v128 {
  switch (op) {
    case Op.Abs:
      return magnitude(a);
    case Op.Sqrt:
      return f64x2.sqrt(a);
    case Op.Floor:
      return f64x2.floor(a);
    case Op.Min:
      return f64x2.min(a, b);
    case Op.Max:
      return f64x2.max(a, b);
    case Op.Less:
      return v128.and(f64x2.lt(a, b), all(1));
    case Op.LessOrEqual:
      return v128.and(f64x2.le(a, b), all(1));
    case Op.Equal:
      return v128.and(f64x2.eq(a, b), all(1));
    case Op.Select:
      return where(f64x2.eq(a, all(0)), c, b);
    case Op.Log:
      return log(a);
    case Op.Sinh:
      return sinh(a);
    case Op.Tanh:
      return tanh(a);
    case Op.Random:
      return pairOf(uniform(hashed(0, low(a)), low(b), low(c)), uniform(hashed(0, high(a)), high(b), high(c)));
    default:
      return pairOf(applyToLane(op, low(a), low(b)), applyToLane(op, high(a), high(b)));
  }
}

function execute(op: Op, out: usize, end: usize, a: usize, da: i32, b: usize, db: i32, c: usize, dc: i32): void {
  if (op === Op.Output || op === Op.Multiply)
    for (; out < end; out += PAIR, a += da, b += db) put(out, get(a) * get(b));
  else if (op === Op.Add) for (; out < end; out += PAIR, a += da, b += db) put(out, get(a) + get(b));
  else if (op === Op.Subtract) for (; out < end; out += PAIR, a += da, b += db) put(out, get(a) - get(b));
  else if (op === Op.Divide) for (; out < end; out += PAIR, a += da, b += db) put(out, get(a) / get(b));
  else if (op === Op.Exp) for (; out < end; out += PAIR, a += da) put(out, exp(get(a)));
  else if (op === Op.Sin) for (; out < end; out += PAIR, a += da) put(out, sin(get(a)));
  else if (op === Op.Cos) for (; out < end; out += PAIR, a += da) put(out, cos(get(a)));
  else for (; out < end; out += PAIR, a += da, b += db, c += dc) put(out, applyOther(op, get(a), get(b), get(c)));
}

/** Runs `count` instructions on rows of `width` doubles. An output is a product, and is measured. */
export function evaluate(
  first: i32,
  last: i32,
  scratch: usize,
  code: AddressOf<Instruction>,
  count: i32,
  width: i32,
  tallies: usize,
): void {
  const rowBytes = width * DOUBLE;
  clearTallies(tallies, first, last);
  for (let j = first; j < last; j++) {
    for (let column = 0; column < rowBytes; column += TILE_BYTES) {
      const bytes = min(TILE_BYTES, rowBytes - column);
      for (let at = code; at < code + count * INSTRUCTION_BYTES; at += INSTRUCTION_BYTES) {
        const instruction = changetype<Instruction>(at);
        const op = instruction.op;
        const out = locate(operandOf(at, 0), j, column, scratch);
        const a = operandOf(at, 1);
        const b = operandOf(at, 2);
        const c = operandOf(at, 3);
        execute(
          op,
          out,
          out + bytes,
          locate(a, j, column, scratch),
          a.step,
          locate(b, j, column, scratch),
          b.step,
          locate(c, j, column, scratch),
          c.step,
        );
        if (op === Op.Output) measureRow(tallyOf(tallies, j, instruction.slot), out, bytes);
      }
    }
  }
}
