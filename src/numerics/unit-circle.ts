const TERMS = 10;

/**
 * The cosine and sine of `turns / parts` of a full turn. Engines differ in the last bit of Math.cos, and this
 * uses only the arithmetic that they must all round alike.
 */
export function unitCircle(turns: number, parts: number): [number, number] {
  const quarters = Math.round((4 * turns) / parts);
  const angle = ((Math.PI / 2) * (4 * turns - quarters * parts)) / parts;
  let [cosine, sine] = [1, 1];
  for (let k = 2 * TERMS; k > 0; k -= 2) {
    cosine = 1 - (cosine * angle * angle) / (k * (k - 1));
    sine = 1 - (sine * angle * angle) / (k * (k + 1));
  }
  sine *= angle;
  for (let k = 0; k < (quarters & 3); k++) [cosine, sine] = [-sine, cosine];
  return [cosine, sine];
}
