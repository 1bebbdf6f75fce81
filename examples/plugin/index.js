import { changed } from "./changed.js";
import { checksum } from "./checksum.js";
import { nice } from "./nice.js";

export const interfaceVersion = 1;

/** @type {import("millrace/plugin").Plugin} */
export default (millrace) => ({
  tasks: [checksum(millrace)],
  triggers: [changed(millrace)],
  runners: [nice(millrace)],
});
