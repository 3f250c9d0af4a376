import { serve } from "../../../embed/worker/channel.js";
import { Tools } from "./tools.js";

serve((): Tools => new Tools());
