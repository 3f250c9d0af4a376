import { readField } from "../../src/io/index.js";

export const read = (content, options = {}) => readField(Buffer.from(content), options);
