// Gives a field its values at the feet, with the mass put back that interpolating them has lost or gained.
import { BalanceTally, MagnitudeTally } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address } from "../runtime/kernels.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Field } from "../state/field.js";

export function restoreMass(field: Field, values: Address, upwind: Velocity): void {
  const { mesh } = field;
  field.fillHalo(values, 1, upwind);
  kernel.measureBalance(mesh, { field: field.array, values });
  const deficit = mesh.total(BalanceTally.Deficit);
  const room = mesh.total(deficit > 0 ? BalanceTally.RoomAbove : BalanceTally.RoomBelow);
  // Only a speck that the feet have missed altogether leaves too little room.
  const hasRoom = Math.abs(deficit) < room;
  const share = hasRoom ? deficit / room : Math.sign(deficit);
  const rest = hasRoom ? 0 : (deficit - share * room) / mesh.nodes;
  kernel.restoreMass(mesh, { field: field.array, values, share, rest });
  if (field.compressed && deficit !== 0) field.smeared = Math.abs(deficit) / mesh.peak(MagnitudeTally.Peak);
  field.measureUpdate();
}
