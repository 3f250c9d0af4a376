export const SMALL = "sweep translation --nx 10 --ny 10 --t-end 0.5";
