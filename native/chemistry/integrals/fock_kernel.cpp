// Each stored integral stands for up to eight equal ones. It is halved for each of i = j, k = l and ij = kl, and then
// treated as if it stood for all eight.

#include "chemistry/integrals/kernels.h"
#include "common/lanes.h"

namespace ketwork::chemistry::KETWORK_SIMD {
namespace {

using namespace ketwork::KETWORK_SIMD;

using Doubles = Lanes<double>;
constexpr size_t kLanes = kLaneCount<double>;
static_assert(kLanes <= kFockPadding);

// A run over l ends at l = k or at kl = ij, so its last integral is halved, and quartered if both hold. Loading
// from the right place in a row gives the weights of a run's last register.
constexpr size_t kLastPlace = 7;
constexpr double kEndWeights[2][16] = {{1, 1, 1, 1, 1, 1, 1, 0.5}, {1, 1, 1, 1, 1, 1, 1, 0.25}};

void addTo(double* target, Doubles addend) {
  storeLanes(target, loadLanes(target) + addend);
}

}  // namespace

void fockKernel(const double* integrals, size_t i, const double* density, size_t stride, double* coulomb,
                double* exchange) {
  const double* densityI = density + i * stride;
  for (size_t j = 0; j <= i; ++j) {
    const double* densityJ = density + j * stride;
    const double weight = i == j ? 0.5 : 1;
    const double twiceIJ = 2 * densityI[j];
    Doubles coulombIJ{};
    for (size_t k = 0; k <= i; ++k) {
      const size_t last = k < i ? k : j;
      const double densityIK = densityI[k];
      const double densityJK = densityJ[k];
      Doubles exchangeIK{};
      Doubles exchangeJK{};
      for (size_t l = 0; l <= last; l += kLanes) {
        Doubles values = weight * loadLanes(integrals + l);
        if (last - l < kLanes) values *= loadLanes(kEndWeights[k == i && j == i] + kLastPlace - (last - l));
        coulombIJ += values * loadLanes(density + k * stride + l);
        exchangeIK += values * loadLanes(densityJ + l);
        exchangeJK += values * loadLanes(densityI + l);
        addTo(coulomb + k * stride + l, twiceIJ * values);
        addTo(exchange + i * stride + l, densityJK * values);
        addTo(exchange + j * stride + l, densityIK * values);
      }
      // These go to the transposed places, where they do not stall the wide loads of rows i and j.
      exchange[k * stride + i] += sumOfLanes(exchangeIK);
      exchange[k * stride + j] += sumOfLanes(exchangeJK);
      integrals += last + 1;
    }
    coulomb[i * stride + j] += 2 * sumOfLanes(coulombIJ);
  }
}

}  // namespace ketwork::chemistry::KETWORK_SIMD
