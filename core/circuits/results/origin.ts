/** What every result says of how it was made. */
export interface Origin {
  readonly backend: string;
  readonly discardedWeight?: number;
  readonly rank: number;
  readonly numRanks: number;
}
