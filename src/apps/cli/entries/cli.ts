#!/usr/bin/env node
import { compileBundle, partsOf } from "./load-bundle.js";

await partsOf(compileBundle()).runCommand();
