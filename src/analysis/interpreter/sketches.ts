import * as Kind from "../kinds.js";
import type { Kinds } from "../kinds.js";
import { influentialArguments } from "../program/influence.js";
import type { Reading } from "../readings.js";
import type { Frame } from "./frame.js";
import { continuationOf } from "./invocations.js";
import { resolvePart } from "./resolution.js";
import type { Source } from "./values.js";

/**
 * Like `resolvePart`, but a source that is the same for all inputs is only named, and not asked. Where the sketches
 * of two states are equal, so are their readings, and the checker has been spared.
 */
export function sketchPart(frame: Frame, source: Source, kinds: Kinds): Reading {
  const name = fixedName(frame, source);
  return name === undefined
    ? resolvePart(frame, source, kinds)
    : [{ kinds: Kind.missingAsUndefined(kinds), input: name }];
}

function fixedName(frame: Frame, source: Source): string | undefined {
  if ("of" in source) {
    const inner = fixedName(frame, source.of);
    return inner && `${inner} ${source.tag === "member" ? `.${source.name}` : source.tag}`;
  }
  if (source.tag === "declared") return source.node && `#${String(source.node.pos)}-${String(source.node.end)}`;
  if (source.tag !== "call" || source.captured.size > 0 || continuationOf(source.node)) return undefined;
  const { program } = frame;
  const mayVary = influentialArguments(program, source.node).length > 0;
  return mayVary ? undefined : `#${String(source.node.pos)}-${String(source.node.end)}`;
}
