import { serve } from "../../../embed/worker/channel.js";
import { Simulations } from "./simulations.js";

serve((warn: (message: string) => void): Simulations => new Simulations(warn));
