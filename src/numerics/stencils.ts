// Linear weights of any order, from their definitions (the paper's section 4).

export const MOST_ORDER = 10;

/** The stencil's nodes, relative to its centre (odd orders) or to the node before its middle (even). */
export function stencilOffsets(order: number): number[] {
  return Array.from({ length: order }, (_: unknown, k: number): number => k - Math.floor((order - 1) / 2));
}

/** The node that a stencil for the foot at `shift` cells is placed about. */
export function stencilCentre(order: number, shift: number): number {
  return order % 2 === 1 ? Math.trunc(shift) : Math.floor(shift);
}

function productOfDistances(
  from: number,
  nodes: readonly number[],
  skipped: number,
  alsoSkipped: number = skipped,
): number {
  let product = 1;
  for (let k = 0; k < nodes.length; k++)
    if (nodes[k] !== skipped && nodes[k] !== alsoSkipped) product *= from - nodes[k];
  return product;
}

/** For each node, one over the product of its distances to the others. */
export function lagrangeScales(order: number): number[] {
  const nodes = stencilOffsets(order);
  return nodes.map((node: number): number => 1 / productOfDistances(node, nodes, node));
}

/** Weights that interpolate at `offset` from the stencil's centre. */
export function interpolationWeights(order: number, offset: number): number[] {
  const nodes = stencilOffsets(order);
  return nodes.map(
    (node: number): number => productOfDistances(offset, nodes, node) / productOfDistances(node, nodes, node),
  );
}

/**
 * Weights for the flux through the face after node 0. Nodal values are taken as cell averages; their
 * running sum is interpolated at the faces and differentiated (Shu and Osher, 1989).
 */
export function faceWeights(order: number): number[] {
  const cells = stencilOffsets(order);
  // Face k follows cell k.
  const faces = [cells[0] - 1, ...cells];
  const slopes = faces.map((face: number): number => {
    let sum = 0;
    for (const other of faces) if (other !== face) sum += productOfDistances(0, faces, face, other);
    return sum / productOfDistances(face, faces, face);
  });
  return cells.map((_: number, k: number): number =>
    slopes.slice(k + 1).reduce((sum: number, slope: number): number => sum + slope),
  );
}

/** Weights for a derivative at the node `at` of so many in a line: those of the polynomial through them. */
export function differenceWeights(points: number, at: number, order: 1 | 2): number[] {
  const nodes = Array.from({ length: points }, (_: unknown, k: number): number => k - at);
  return nodes.map((node: number): number => {
    let [value, slope, halfCurve] = [1, 0, 0];
    for (const other of nodes)
      if (other !== node)
        [value, slope, halfCurve] = [-other * value, value - other * slope, slope - other * halfCurve];
    return (order === 1 ? slope : 2 * halfCurve) / productOfDistances(node, nodes, node);
  });
}
