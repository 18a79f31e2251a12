#include "common/random.h"

#include <cmath>

#include "common/split_mix.h"

namespace ketwork {

uint64_t deriveSeed(uint64_t seed, uint64_t stream) {
  return scramble(scramble(seed + kGoldenRatio) + (stream + 1) * kGoldenRatio);
}

Random::Random(uint64_t seed) {
  for (uint64_t word = 0; word < 4; ++word) state_[word] = deriveSeed(~seed, word);
}

// Marsaglia's polar method.
double Random::normal() {
  while (true) {
    const double x = 2 * uniform() - 1;
    const double y = 2 * uniform() - 1;
    const double radiusSquared = x * x + y * y;
    if (radiusSquared > 0 && radiusSquared < 1) return x * std::sqrt(-2 * std::log(radiusSquared) / radiusSquared);
  }
}

// Marsaglia and Tsang's rejection method.
double Random::gamma(double shape) {
  const double centre = shape - 1.0 / 3;
  const double spread = 1 / std::sqrt(9 * centre);
  while (true) {
    const double x = normal();
    const double root = 1 + spread * x;
    if (root <= 0) continue;
    const double cube = root * root * root;
    if (std::log(1 - uniform()) < x * x / 2 + centre * (1 - cube + std::log(cube))) return centre * cube;
  }
}

// Think of each trial as a uniform number. Their median is beta distributed, and drawing it settles half of them.
uint64_t Random::binomial(uint64_t trials, double probability) {
  if (probability <= 0) return 0;
  if (probability >= 1) return trials;
  constexpr uint64_t kFewTrials = 48;
  uint64_t successes = 0;
  while (trials > kFewTrials) {
    const uint64_t rank = trials / 2 + 1;
    const double below = gamma(static_cast<double>(rank));
    const double median = below / (below + gamma(static_cast<double>(trials + 1 - rank)));
    if (median < probability) {
      successes += rank;
      trials -= rank;
      probability = (probability - median) / (1 - median);
    } else {
      trials = rank - 1;
      probability /= median;
    }
  }
  for (; trials > 0; --trials) successes += uniform() < probability ? 1 : 0;
  return successes;
}

}  // namespace ketwork
