import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { canBeRecompiled } from "../../program/internals.js";
import type { Edit } from "../writing/type-text.js";
import { isOnFailingAssertion, type IsReported } from "./failing-assertions.js";
import { type Part, statementOf } from "./parts.js";
import { type Reach, reachOf, regionsByFile, sizeOf } from "./regions.js";
import { type CompileError, trial } from "./trials.js";

export interface Fix {
  readonly edits: readonly Edit[];
}

/** What one report would like to change. */
export interface Proposal {
  /** The function or assertion whose type the fix changes. */
  readonly node: ts.Node;
  /** The best first. */
  readonly fixes: readonly Fix[];
}

export type Obstacle =
  | { readonly why: "breaksBuild"; readonly error: CompileError }
  | { readonly why: "changesJavaScript" | "tooLarge" | "cannotCompile" };

/** The fix to apply, or what stands in the way of the best one. A proposal without a fix has neither. */
export interface Choice {
  readonly fix?: Fix;
  readonly obstacle?: Obstacle;
}

/** One fix of a proposal, and what has to be compiled for it. */
interface Candidate extends Reach {
  readonly proposal: Proposal;
  readonly fix: Fix;
}

/**
 * Chooses fixes for one file that add no compile error and leave the JavaScript as it is. That holds for all of them
 * together, which is what `--fix` applies, and for each alone, which is what an editor does.
 */
export function chooseFixes(
  program: ts.Program,
  proposals: readonly Proposal[],
  isReported: IsReported,
): ReadonlyMap<Proposal, Choice> {
  const choices = new Map<Proposal, Choice>();
  const fixable = proposals.filter(({ fixes }) => fixes.length > 0);
  if (!canBeRecompiled(program)) return new Map(fixable.map((each) => [each, { obstacle: { why: "cannotCompile" } }]));

  const accepted: Candidate[] = [];
  let trials = 0;

  /** Those accepted so far compile, so only the regions of the added ones can have a new error. */
  const obstacleTo = (added: readonly Candidate[], beside: readonly Candidate[]): Obstacle | undefined => {
    const node = added[0]?.proposal.node;
    if (!node) return undefined;
    if (exceeds("trials", ++trials, node)) return { why: "tooLarge" };
    const edits = [...beside, ...added].flatMap(({ fix }) => fix.edits);
    const regions = added.flatMap((candidate) => candidate.regions);
    const { changesJavaScript, newErrors } = trial(program, node.getSourceFile(), edits, regions);
    if (changesJavaScript) return { why: "changesJavaScript" };
    const error = newErrors.find((each) => !isOnFailingAssertion(program, each, isReported));
    return error && { why: "breaksBuild", error };
  };

  const accept = (candidate: Candidate): void => {
    accepted.push(candidate);
    choices.set(candidate.proposal, { fix: candidate.fix });
  };

  const chooseFor = (proposal: Proposal): void => {
    for (const fix of proposal.fixes) {
      const candidate = candidateFor(program, proposal, fix);
      if (!candidate) continue;
      const obstacle =
        obstacleTo([candidate], accepted) ??
        (mayLeanOnEachOther([candidate], accepted) ? obstacleTo([candidate], []) : undefined);
      if (!obstacle) {
        accept(candidate);
        return;
      }
      if (!choices.has(proposal)) choices.set(proposal, { obstacle });
    }
  };

  /** Most often one trial clears all of them. Otherwise each half gets its own. */
  const chooseAmong = (candidates: readonly Candidate[]): void => {
    if (candidates.length <= 1) for (const { proposal } of candidates) chooseFor(proposal);
    else if (!mayLeanOnEachOther(candidates, accepted) && !obstacleTo(candidates, accepted)) candidates.forEach(accept);
    else {
      chooseAmong(candidates.slice(0, candidates.length >> 1));
      chooseAmong(candidates.slice(candidates.length >> 1));
    }
  };

  const inSourceOrder = fixable.toSorted(
    (left, right) => left.node.pos - right.node.pos || left.node.end - right.node.end,
  );
  chooseAmong(
    inSourceOrder.flatMap((proposal) => {
      const candidate = candidateFor(program, proposal, proposal.fixes[0] ?? { edits: [] });
      if (candidate) return candidate;
      choices.set(proposal, { obstacle: { why: "tooLarge" } });
      return [];
    }),
  );
  return choices;
}

/** None if the fix reaches too much code, which is known before anything is compiled. */
function candidateFor(program: ts.Program, proposal: Proposal, fix: Fix): Candidate | undefined {
  const reach = reachOf(program, proposal.node, fix.edits);
  if (!reach || exceeds("affectedCharacters", sizeOf(regionsByFile(program, reach.regions)), proposal.node))
    return undefined;
  return { proposal, fix, ...reach };
}

/**
 * Whether one of the added fixes may compile only thanks to another, as in `let n = left("a"); n = right("a")`. That
 * takes a part that both affect. Two removed assertions never do: each leaves its type as it was, or wider.
 */
function mayLeanOnEachOther(added: readonly Candidate[], accepted: readonly Candidate[]): boolean {
  const isRemoval = ({ proposal }: Candidate): boolean => !ts.isFunctionLike(proposal.node);
  const [bySignatures, byRemovals] = [new PartSet(), new PartSet()];
  for (const each of accepted) (isRemoval(each) ? byRemovals : bySignatures).add(each.parts);
  return added.some((each) => {
    if (bySignatures.overlaps(each.parts) || (!isRemoval(each) && byRemovals.overlaps(each.parts))) return true;
    (isRemoval(each) ? byRemovals : bySignatures).add(each.parts);
    return false;
  });
}

/** A class overlaps each of its members. */
class PartSet {
  private readonly parts = new Set<Part>();
  private readonly statements = new Set<Part>();

  add(parts: Iterable<Part>): void {
    for (const part of parts) {
      this.parts.add(part);
      this.statements.add(statementOf(part));
    }
  }

  overlaps(parts: Iterable<Part>): boolean {
    return [...parts].some(
      (part) => this.parts.has(part) || this.parts.has(statementOf(part)) || this.statements.has(part),
    );
  }
}
