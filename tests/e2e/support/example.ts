import path from "node:path";
import { CHECKOUT, readFolder } from "./projects.js";

export const EXAMPLE_FOLDER = path.join(CHECKOUT, "examples");
export const EXAMPLE = readFolder(EXAMPLE_FOLDER);

export const EXAMPLE_REPORTS = {
  "history.ts": ["asserted difference!"],
  "print.ts": [
    "loose print",
    "asserted print(now)[1]!",
    "maybeAbsent print(now, maybe)[1]!",
    "looseSignature print(now, then)[1]!",
  ],
};
