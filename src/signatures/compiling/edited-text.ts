import type { Edit } from "../writing/type-text.js";

/** A text with some edits made, and the ways between its positions and the original's. */
export class EditedText {
  readonly text: string;
  private readonly edits: readonly Edit[];

  constructor(original: string, edits: readonly Edit[]) {
    this.edits = edits.toSorted((left, right) => left.start - right.start || left.end - right.end);
    const pieces = this.edits.map(({ start, text }, index) => original.slice(this.edits[index - 1]?.end, start) + text);
    this.text = pieces.join("") + original.slice(this.edits.at(-1)?.end);
  }

  /** Where a range of the original is now, with what was inserted at either end of it. */
  rangeOf({ pos, end }: { readonly pos: number; readonly end: number }): { pos: number; end: number } {
    const range = { pos, end };
    for (const edit of this.edits) {
      if (edit.start > end) break;
      if (edit.start < pos) range.pos += growthOf(edit);
      if (edit.end <= end) range.end += growthOf(edit);
    }
    return range;
  }

  /** Where a position was in the original. Inserted text counts as being where its edit starts. */
  originalPosition(position: number): number {
    for (const edit of this.edits) {
      if (position < edit.start) break;
      if (position < edit.start + edit.text.length) return edit.start;
      position -= growthOf(edit);
    }
    return position;
  }
}

function growthOf({ start, end, text }: Edit): number {
  return text.length - (end - start);
}
