export const SECTIONS = ["kernels", "steps", "threads", "sizes", "tails", "footprint"] as const;
export type Section = (typeof SECTIONS)[number];
