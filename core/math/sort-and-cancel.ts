const LONGEST_INSERTION_SORT = 16;

/** Sorts a range in place, drops equal values in pairs, and returns the range's new end. */
export function sortAndCancel(values: Uint32Array, start: number, end: number): number {
  if (end - start > LONGEST_INSERTION_SORT) values.subarray(start, end).sort();
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    let place = next;
    for (; place > start && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
  let kept = start;
  for (let next = start; next < end; next++) {
    if (kept > start && values[kept - 1] === values[next]) kept--;
    else values[kept++] = values[next];
  }
  return kept;
}
