import { serve } from "../../worker/channel.js";
import { Tools } from "./tools.js";

serve((): Tools => new Tools());
