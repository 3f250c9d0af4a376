// What the worker of `semilag/worker` runs. The build bundles it into a string, and into a file of its own.
import { serve } from "./channel.js";
import { Host, type HostEvent } from "./host.js";

serve((emit: (event: HostEvent) => void): Host => new Host(emit));
