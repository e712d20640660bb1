// The strymonas suite as a JavaScript programmer would write it by hand.

function sum({ v }) {
  let total = 0;
  for (let i = 0; i < v.length; i++) total += v[i];
  return total;
}

function sumOfSquares({ v }) {
  let total = 0;
  for (let i = 0; i < v.length; i++) total += v[i] * v[i];
  return total;
}

function sumOfSquaresEven({ v }) {
  let total = 0;
  for (let i = 0; i < v.length; i++) if (v[i] % 2 === 0) total += v[i] * v[i];
  return total;
}

function maps({ v }) {
  let total = 0;
  for (let i = 0; i < v.length; i++) total += v[i] * 1 * 2 * 3 * 4 * 5 * 6 * 7;
  return total;
}

function filters({ v }) {
  let total = 0;
  for (let i = 0; i < v.length; i++) {
    const x = v[i];
    if (x > 1 && x > 2 && x > 3 && x > 4 && x > 5 && x > 6 && x > 7) total += x;
  }
  return total;
}

function cart({ hi, lo }) {
  let total = 0;
  for (let i = 0; i < hi.length; i++) {
    for (let j = 0; j < lo.length; j++) total += hi[i] * lo[j];
  }
  return total;
}

function flatMapTake({ hi, lo, taken }) {
  let total = 0;
  let left = taken;
  for (let i = 0; i < hi.length; i++) {
    for (let j = 0; j < lo.length; j++) {
      total += hi[i] * lo[j];
      if (--left === 0) return total;
    }
  }
  return total;
}

function dotProduct({ hi }) {
  let total = 0;
  for (let i = 0; i < hi.length; i++) total += hi[i] * hi[i];
  return total;
}

function zipFilterFilter({ v, hi }) {
  let total = 0;
  for (let i = 0, j = 0; i < v.length; i++) {
    if (v[i] <= 7) continue;
    while (j < hi.length && hi[j] <= 5) j++;
    if (j === hi.length) break;
    total += v[i] + hi[j++];
  }
  return total;
}

export const LOOPS = {
  sum,
  sumOfSquares,
  sumOfSquaresEven,
  maps,
  filters,
  cart,
  flatMapTake,
  dotProduct,
  zipFilterFilter,
};
