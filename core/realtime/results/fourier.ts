interface Signal {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

function zeros(length: number): Signal {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** exp(-i angle(n)) for each n. */
function phases(length: number, angle: (index: number) => number): Signal {
  const angles = Float64Array.from({ length }, (_, index) => angle(index));
  return { re: angles.map(Math.cos), im: angles.map((value) => -Math.sin(value)) };
}

/** The first `count` products, padded with zeros. */
function product(left: Signal, right: Signal, count: number, length = count): Signal {
  const { re, im } = zeros(length);
  for (let index = 0; index < count; index++) {
    re[index] = left.re[index] * right.re[index] - left.im[index] * right.im[index];
    im[index] = left.re[index] * right.im[index] + left.im[index] * right.re[index];
  }
  return { re, im };
}

/** Swapping the parts before and after a transform inverts it, up to a factor of the length. */
function swapped({ re, im }: Signal): Signal {
  return { re: im, im: re };
}

type Transform = (signal: Signal) => Signal;

function planPowerOfTwo(length: number): Transform {
  const twiddles = phases(length >> 1, (index) => (2 * Math.PI * index) / length);
  const reversed = new Uint32Array(length);
  for (let index = 1; index < length; index++) reversed[index] = (reversed[index >> 1] + (index & 1) * length) >> 1;
  return (signal) => {
    const [re, im] = [signal.re, signal.im].map((part) => part.map((_, index) => part[reversed[index]]));
    for (let half = 1; half < length; half *= 2) {
      for (let start = 0; start < length; start += 2 * half) {
        for (let low = start, turn = 0; low < start + half; low++, turn += length / (2 * half)) {
          const high = low + half;
          const turnedRe = re[high] * twiddles.re[turn] - im[high] * twiddles.im[turn];
          const turnedIm = re[high] * twiddles.im[turn] + im[high] * twiddles.re[turn];
          re[high] = re[low] - turnedRe;
          im[high] = im[low] - turnedIm;
          re[low] += turnedRe;
          im[low] += turnedIm;
        }
      }
    }
    return { re, im };
  };
}

/** Bluestein's method: 2jk = j^2 + k^2 - (k - j)^2 turns the transform into a convolution with a chirp. */
function planAnyLength(length: number): Transform {
  const padded = 2 ** Math.ceil(Math.log2(2 * length - 1));
  const transform = planPowerOfTwo(padded);
  const chirp = phases(length, (index) => (Math.PI * ((index * index) % (2 * length))) / length);
  const kernel = zeros(padded);
  for (let index = 0; index < length; index++) {
    for (const place of [index, (padded - index) % padded]) {
      kernel.re[place] = chirp.re[index] / padded;
      kernel.im[place] = -chirp.im[index] / padded;
    }
  }
  const spectrum = transform(kernel);
  return (signal) => {
    const filtered = product(transform(product(signal, chirp, length, padded)), spectrum, padded);
    return product(swapped(transform(swapped(filtered))), chirp, length);
  };
}

/** X[k] = sum of x[j] exp(-2 pi i j k / length), in O(length log length) for any length. */
export function planFourier(length: number): Transform {
  return (length & (length - 1)) === 0 ? planPowerOfTwo(length) : planAnyLength(length);
}
