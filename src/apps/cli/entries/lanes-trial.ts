import { loadBundle } from "./load-bundle.js";

await loadBundle().parts.printTrialDigests();
