// What sample counts cost and achieve, for independent samples with a run's variances and costs.
import { sum } from "d3-array";
import type { Level } from "../../runtime/results.ts";

type Term = Pick<Level, "variance" | "cost">;

/** A variance takes two. */
export const FEWEST_SAMPLES = 2;

/** Σ N·C */
export function workFor(terms: Term[], counts: number[]): number {
  return sum(terms, ({ cost }, k) => counts[k] * cost);
}

/** √(Σ V/N) */
export function errorFor(terms: Term[], counts: number[]): number {
  return Math.sqrt(sum(terms, ({ variance }, k) => (variance ?? 0) / counts[k]));
}

/** N ∝ √(V/C), not rounded. By Cauchy and Schwarz no other counts have a smaller error for this work. */
export function optimalCounts(terms: Term[], work: number): number[] {
  const shares = terms.map(({ variance, cost }) => Math.sqrt((variance ?? 0) / cost));
  return shares.map((share) => (share * work) / workFor(terms, shares));
}

export function wholeCounts(counts: number[]): number[] {
  return counts.map((count) => Math.max(FEWEST_SAMPLES, Math.round(count)));
}

/** The dearest level is rounded first, and the others share the work that it leaves. */
export function optimalWholeCounts(terms: Term[], work: number): number[] {
  if (terms.length === 0) return [];
  const rest = terms.slice(0, -1);
  const [{ cost }, [count]] = [terms[rest.length], wholeCounts(optimalCounts(terms, work).slice(-1))];
  const affordable = Math.floor((work - FEWEST_SAMPLES * sum(rest, (term) => term.cost)) / cost + 1e-9);
  const own = Math.max(FEWEST_SAMPLES, Math.min(count, affordable));
  return [...optimalWholeCounts(rest, work - own * cost), own];
}

/** How many times the work the `counts` take that the best whole counts need for their error. */
export function wasteOf(terms: Term[], counts: number[]): number {
  const best = optimalWholeCounts(terms, workFor(terms, counts));
  return Math.max(1, (errorFor(terms, counts) / errorFor(terms, best)) ** 2);
}
