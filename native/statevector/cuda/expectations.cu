#include <algorithm>

#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"
#include "statevector/cuda/reduction.cuh"

namespace ketwork::statevector::gpu {
namespace {

/// As many sums as a thread keeps in registers.
constexpr int kTermsInBundle = 16;
/// Bounds the partial sums of a launch, and the wait for it when a job is cancelled.
constexpr size_t kBundlesInLaunch = 64;

/// Terms of one group, which share a trip through the state.
struct Bundle {
  Mask flips;
  Mask signs[kTermsInBundle];
  uint32_t numTerms;
  /// The row of its first term among the partial sums.
  uint32_t firstRow;
  bool imaginary;
};

/// In one state an index and its partner add the same, so only one of the two is visited.
template <typename Real>
__global__ void __launch_bounds__(cuda::kDefaultBlockSize)
    addElements(const Amplitude<Real>* __restrict__ bra, const Amplitude<Real>* __restrict__ ket, Mask visited,
                const Bundle* __restrict__ bundles, double* partials) {
  const Bundle& bundle = bundles[blockIdx.y];
  const Mask flips = bundle.flips;
  const int numTerms = static_cast<int>(bundle.numTerms);
  const bool hasTwin = bra == ket && flips != 0;
  const Mask highestFlip = hasTwin ? bitAt(63 - __clzll(static_cast<long long>(flips))) : 0;
  double sums[kTermsInBundle] = {};
  for (IndexWalk walk = walkOverGrid(visited & ~highestFlip); !walk.isDone(); walk.advance()) {
    const Amplitude<double> product = bra[walk.index() ^ flips].widen().conjugate() * ket[walk.index()].widen();
    const double part = bundle.imaginary ? -product.im : product.re;
#pragma unroll
    for (int term = 0; term < kTermsInBundle; ++term) {
      if (term < numTerms) sums[term] += parityOf(walk.index() & bundle.signs[term]) == 0 ? part : -part;
    }
  }
#pragma unroll
  for (int term = 0; term < kTermsInBundle; ++term) {
    if (term >= numTerms) continue;
    const double sum = cuda::blockReduce(sums[term]);
    if (threadIdx.x == 0) partials[(bundle.firstRow + term) * gridDim.x + blockIdx.x] = hasTwin ? 2 * sum : sum;
  }
}

/// Gathers bundles until they fill a launch.
template <typename Real>
class Evaluation {
 public:
  Evaluation(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket, size_t numTerms)
      : bra_(bra), ket_(ket), values_(numTerms) {}

  void add(const Observable::Group& group, std::span<const Observable::Term> terms) {
    Bundle bundle{group.flips, {}, 0, static_cast<uint32_t>(terms_.size()), group.imaginary};
    for (const Observable::Term& term : terms) {
      bundle.signs[bundle.numTerms++] = term.signs;
      terms_.push_back(term);
    }
    bundles_.push_back(bundle);
    if (bundles_.size() == kBundlesInLaunch) flush();
  }

  std::vector<double> finish() {
    if (!bundles_.empty()) flush();
    return std::move(values_);
  }

 private:
  void flush() {
    cuda::LaunchShape shape = reductionShape(countIndices(ket_.visited()));
    shape.grid.y = static_cast<unsigned>(bundles_.size());
    Turn turn(ket_.workspace);
    const Bundle* bundles = turn.upload(bundles_);
    auto* partials = turn.allocate<double>(terms_.size() * shape.grid.x);
    cuda::launch(addElements<Real>, shape, turn.stream(), bra_.data, ket_.data, ket_.visited(), bundles, partials);
    const std::vector<double> sums = finishSums(turn, partials, static_cast<unsigned>(terms_.size()), shape.grid.x);
    for (size_t row = 0; row < sums.size(); ++row) {
      values_[terms_[row].index] = terms_[row].negated ? -sums[row] : sums[row];
    }
    bundles_.clear();
    terms_.clear();
  }

  const DeviceVector<Real>& bra_;
  const DeviceVector<Real>& ket_;
  std::vector<double> values_;
  std::vector<Bundle> bundles_;
  std::vector<Observable::Term> terms_;
};

}  // namespace

template <typename Real>
std::vector<double> pauliElements(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket,
                                  const Observable& observable, const Progress& progress) {
  Evaluation<Real> evaluation(bra, ket, observable.size());
  for (const Observable::Group& group : observable.groups()) {
    // Flipping a qubit that is still |0> gives an orthogonal state.
    if (!isSubset(group.flips, bra.touched | ket.touched)) continue;
    const std::span terms(group.terms);
    for (size_t first = 0; first < terms.size(); first += kTermsInBundle) {
      progress.throwIfCancelled();
      evaluation.add(group, terms.subspan(first, std::min<size_t>(kTermsInBundle, terms.size() - first)));
    }
  }
  return evaluation.finish();
}

template std::vector<double> pauliElements(const DeviceVector<float>&, const DeviceVector<float>&, const Observable&,
                                           const Progress&);
template std::vector<double> pauliElements(const DeviceVector<double>&, const DeviceVector<double>&, const Observable&,
                                           const Progress&);

}  // namespace ketwork::statevector::gpu
