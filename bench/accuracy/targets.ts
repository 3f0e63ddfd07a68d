import { labelsOf, type Label } from "../corpus.js";
import { describeReport, SIGNATURE_RULE } from "../lint.js";
import type { Score } from "./score.js";

const MIN_KEYED_SHARE = 0.9;
const MIN_AUTOFIXED_SHARE = 0.9;
const MIN_REDISCOVERED = 11;
const SPARE_REPORTS_PER_LINE = 2 / 100_000;

export interface Figure {
  readonly name: string;
  readonly value: string;
  readonly target: string;
  readonly isMet: boolean;
  /** The misses or faults behind the value. */
  readonly details: readonly string[];
}

export function figuresOf(scores: readonly Score[], isQuick: boolean): Figure[] {
  const gather = (pick: (score: Score) => readonly string[] | undefined): string[] =>
    scores.flatMap((score) => pick(score)?.map((line) => `${score.pkg.name} ${line}`) ?? []);
  const labelCount = (kind: Label["kind"]): number => scores.flatMap(({ pkg }) => labelsOf(pkg, kind)).length;

  const missedKeyed = gather((score) => score.missedKeyed);
  const signatureReports = scores.flatMap(({ reports }) => reports).filter(({ rule }) => rule === SIGNATURE_RULE);
  const autofixed = signatureReports.filter(({ hasFix }) => hasFix);
  const figures = [
    noiseFigure(scores),
    none(
      "Compile errors that the fix added under recommended",
      gather(({ noise }) => noise.newCompileErrors),
    ),
    share(
      "Keyed labels reported",
      labelCount("keyed") - missedKeyed.length,
      labelCount("keyed"),
      MIN_KEYED_SHARE,
      missedKeyed,
    ),
    none(
      `Look-alike labels (of ${labelCount("look-alike")}) with a guarantee of presence`,
      gather((score) => score.guaranteedLookAlikes),
    ),
    share("Signature reports autofixed", autofixed.length, signatureReports.length, MIN_AUTOFIXED_SHARE, []),
    none(
      "Files that did not parse",
      gather(({ reports }) => reports.filter(({ rule }) => rule === "parse-error").map(describeReport)),
    ),
  ];
  if (isQuick) return figures;

  const missedOverloaded = gather((score) => score.missedOverloaded);
  const rediscovered = labelCount("overloaded") - missedOverloaded.length;
  return [
    ...figures,
    none(
      "Compile errors that the fix added",
      gather(({ fix }) => fix?.newCompileErrors),
    ),
    none(
      "Files whose JavaScript the fix changed",
      gather(({ fix }) => fix?.changedJavaScript),
    ),
    none(
      "requireProof reports that the fix added",
      gather(({ fix }) => fix?.unprovedSignatures),
    ),
    none(
      "typescript-eslint reports that the fix added",
      gather(({ fix }) => fix?.newStyleReports),
    ),
    {
      name: "Stripped signatures rediscovered",
      value: `${rediscovered} of ${labelCount("overloaded")}`,
      target: `at least ${MIN_REDISCOVERED}`,
      isMet: rediscovered >= MIN_REDISCOVERED,
      details: missedOverloaded,
    },
  ];
}

function noiseFigure(scores: readonly Score[]): Figure {
  const total = (field: "lines" | "linesAdded" | "assertionsRemoved"): number =>
    scores.reduce((sum, { noise }) => sum + noise[field], 0);
  const reports = scores.flatMap(({ pkg, noise }) =>
    noise.reports
      .filter(({ rule }) => rule === SIGNATURE_RULE)
      .map((report) => `${pkg.name} ${describeReport(report)}`),
  );
  const allowed = total("assertionsRemoved") + Math.floor(SPARE_REPORTS_PER_LINE * total("lines"));
  return {
    name: "Signature reports under recommended",
    value: `${reports.length} in ${total("lines")} lines, with ${total("linesAdded")} lines added and ${total("assertionsRemoved")} assertions removed`,
    target: `at most ${allowed}, one for each assertion removed and two for each 100,000 lines`,
    isMet: reports.length <= allowed,
    details: reports,
  };
}

function share(name: string, part: number, whole: number, minimum: number, details: readonly string[]): Figure {
  return {
    name,
    value: `${part} of ${whole}${whole > 0 ? ` (${((100 * part) / whole).toFixed(1)}%)` : ""}`,
    target: `at least ${100 * minimum}%`,
    isMet: part >= minimum * whole,
    details,
  };
}

function none(name: string, details: readonly string[]): Figure {
  return { name, value: String(details.length), target: "none", isMet: details.length === 0, details };
}
