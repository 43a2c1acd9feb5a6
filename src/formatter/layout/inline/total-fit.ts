/** Chooses line breaks for a paragraph as a whole, by the method of Knuth and Plass. Knows nothing of pieces or pages. */
import type { Millipoints } from '../../areas.js';
import type { BreakOpportunity } from './opportunities.js';

export interface LineSetup {
  readonly width: Millipoints;
  /** Taken from the first line, and from the last. */
  readonly firstIndent: Millipoints;
  readonly lastIndent: Millipoints;
  /** The slack that a line may have at no great cost, where its spaces do not stretch. */
  readonly raggedness: Millipoints;
  /** The same for the last line. */
  readonly lastRaggedness: Millipoints;
  readonly ladderCount: number;
}

export interface Attempt {
  /** How many times its stretch a line may need. */
  readonly tolerance: number;
  readonly hyphenates: boolean;
  /** Takes the least bad line where there is no good one, and so always succeeds. */
  readonly insists: boolean;
}

interface Node {
  readonly at: number;
  readonly previous: Node | undefined;
  readonly demerits: number;
  readonly fitness: number;
  readonly hyphens: number;
}

/** The adjustment ratio of a line that cannot stretch or shrink at all. */
const RIGID = 1000;
// In a long paragraph, dropping them lets the paths that came to nothing die young.
const MAX_PASSED_NODES = 256;
const PENALTIES = { none: 0, emergency: 900, hyphen: 50, 'within-word': 1, free: 0, forced: 0 };
const REPEATED_HYPHEN_DEMERITS = 50;
const UNEVEN_DEMERITS = 50;

function adjustmentRatio(start: BreakOpportunity, end: BreakOpportunity, isFirst: boolean, setup: LineSetup): number {
  const room = setup.width - (isFirst ? setup.firstIndent : 0) - (end.isForced ? setup.lastIndent : 0);
  const slack = room - (end.endWidth - start.nextWidth);
  if (slack === 0) return 0;
  const play =
    slack < 0
      ? end.endShrink - start.nextShrink
      : end.endStretch - start.nextStretch + (end.isForced ? setup.lastRaggedness : setup.raggedness);
  return play > 0 ? slack / play : Math.sign(slack) * RIGID;
}

/** Breaks the text between two forced breaks. Gives the index of each line's end, or undefined if the attempt fails. */
export function totalFit(
  opportunities: readonly BreakOpportunity[],
  from: number,
  to: number,
  setup: LineSetup,
  { tolerance, hyphenates, insists }: Attempt,
): number[] | undefined {
  let active: Node[] = [{ at: from, previous: undefined, demerits: 0, fitness: 1, hyphens: 0 }];
  /** The nodes before this one are so far back that no line from them fits any more. */
  let oldest = 0;
  const best: (Node | undefined)[] = [undefined, undefined, undefined, undefined];
  let tooShort: Node | undefined;
  let tooLong: Node | undefined;

  for (let at = from + 1; at <= to; at++) {
    const end = opportunities[at] as BreakOpportunity;
    const isHyphen = end.kind === 'hyphen';
    if (isHyphen && !hyphenates) continue;
    const penalty = end.kind === 'free' ? 0 : PENALTIES[end.kind];
    let least = Infinity;
    for (let index = oldest; index < active.length; index++) {
      const node = active[index] as Node;
      const ratio = adjustmentRatio(opportunities[node.at] as BreakOpportunity, end, node.at === from, setup);
      // A hyphen can overfill a line that the rest of a short word would not.
      if (ratio < -1 && !isHyphen && index === oldest) oldest++;
      // Later nodes start shorter lines still.
      if (ratio > tolerance && !insists) break;
      const isFeasible = ratio >= -1 && ratio <= tolerance;
      if ((!isFeasible && !insists) || (isHyphen && node.hyphens >= setup.ladderCount)) continue;

      const size = Math.abs(ratio);
      const badness = 1 + 100 * size * size * size + penalty;
      const fitness = ratio < -0.5 ? 0 : ratio <= 0.5 ? 1 : ratio <= 1 ? 2 : 3;
      let demerits = node.demerits + badness * badness;
      if (node.hyphens > 0 && (isHyphen || at === to)) demerits += REPEATED_HYPHEN_DEMERITS;
      if (Math.abs(fitness - node.fitness) > 1) demerits += UNEVEN_DEMERITS;
      // Of the lines that are too long, the last one met starts latest, and so overflows least.
      const rival = isFeasible ? best[fitness] : ratio < -1 ? undefined : tooShort;
      if (rival && (isFeasible ? demerits >= rival.demerits : demerits > rival.demerits)) continue;

      const candidate = { at, previous: node, demerits, fitness, hyphens: isHyphen ? node.hyphens + 1 : 0 };
      if (isFeasible) {
        best[fitness] = candidate;
        least = Math.min(least, demerits);
      } else if (ratio < -1) tooLong = candidate;
      else tooShort = candidate;
    }
    if (at === to) oldest = active.length;

    if (least < Infinity) {
      for (const node of best) if (node && node.demerits <= least + UNEVEN_DEMERITS) active.push(node);
      best[0] = best[1] = best[2] = best[3] = undefined;
      tooShort = undefined;
    }
    if (oldest > MAX_PASSED_NODES) {
      active = active.slice(oldest);
      oldest = 0;
    }
    if (oldest < active.length) continue;
    // Every restart lies beyond the one before it, so this ends.
    const restart = tooShort ?? tooLong;
    if (!restart) return undefined;
    active = [{ ...restart, demerits: 0 }];
    oldest = 0;
    at = restart.at;
    tooShort = tooLong = undefined;
  }

  const ends: number[] = [];
  let node: Node | undefined = active.slice(oldest).reduce((a, b) => (b.demerits < a.demerits ? b : a));
  for (; node?.previous; node = node.previous) ends.push(node.at);
  return ends.reverse();
}
