export const SECTIONS = ["kernels", "steps", "threads", "sizes", "tails", "terms", "footprint", "answers"] as const;
export type Section = (typeof SECTIONS)[number];
