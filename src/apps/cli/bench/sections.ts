export const SECTIONS = ["kernels", "steps", "threads", "sizes", "tails", "footprint", "answers"] as const;
export type Section = (typeof SECTIONS)[number];
