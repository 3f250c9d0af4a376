import { compileBundle, partsOf } from "./load-bundle.js";

await partsOf(compileBundle()).serveSweep();
