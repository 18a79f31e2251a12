#include <algorithm>

#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"
#include "statevector/cuda/reduction.cuh"

namespace ketwork::statevector::gpu {
namespace {

struct WeightedSigns {
  Mask signs;
  double weight;
};

struct TermRange {
  Mask flips;
  /// Its terms start where those of the group before end.
  uint32_t end;
  bool imaginary;
};

/// A thread sums a whole row, so the result is written once, and all threads read the same term at a time.
template <typename Real>
__global__ void sumRows(Amplitude<Real>* result, Mask visited, const Amplitude<Real>* __restrict__ ket,
                        const TermRange* __restrict__ groups, uint32_t numGroups,
                        const WeightedSigns* __restrict__ terms) {
  for (IndexWalk walk = walkOverGrid(visited); !walk.isDone(); walk.advance()) {
    Amplitude<double> sum{};
    uint32_t term = 0;
    for (uint32_t group = 0; group < numGroups; ++group) {
      const TermRange range = groups[group];
      const Mask source = walk.index() ^ range.flips;
      double weight = 0;
      for (; term < range.end; ++term) {
        weight += parityOf(source & terms[term].signs) == 0 ? terms[term].weight : -terms[term].weight;
      }
      // An odd number of Ys brings an i, which cancels the -i.
      const Amplitude<double> input = ket[source].widen();
      sum = sum + (range.imaginary ? input : Amplitude<double>{input.im, -input.re}) * weight;
    }
    result[walk.index()] = {static_cast<Real>(sum.re), static_cast<Real>(sum.im)};
  }
}

template <typename Real>
__global__ void __launch_bounds__(cuda::kDefaultBlockSize)
    addMasked(const Amplitude<Real>* __restrict__ bra, const Amplitude<Real>* __restrict__ ket, Mask varying,
              Mask fixed, PauliString string, Amplitude<double> factor, double* partials) {
  double sum = 0;
  for (IndexWalk walk = walkOverGrid(varying); !walk.isDone(); walk.advance()) {
    const Mask index = walk.index() | fixed;
    const double part = (factor * bra[index ^ string.flips].widen().conjugate() * ket[index].widen()).re;
    sum += parityOf(index & string.signs) == 0 ? part : -part;
  }
  sum = cuda::blockReduce(sum);
  if (threadIdx.x == 0) partials[blockIdx.x] = sum;
}

}  // namespace

template <typename Real>
void computeTimeDerivative(const DeviceVector<Real>& result, const PauliSum& hamiltonian,
                           const DeviceVector<Real>& ket) {
  std::vector<TermRange> groups;
  std::vector<WeightedSigns> terms;
  for (const Observable::Group& group : hamiltonian.strings.groups()) {
    for (const Observable::Term& term : group.terms) {
      terms.push_back({term.signs, (term.negated ? -1 : 1) * hamiltonian.coefficients[term.index]});
    }
    groups.push_back({group.flips, static_cast<uint32_t>(terms.size()), group.imaginary});
  }
  Turn turn(result.workspace);
  const TermRange* deviceGroups = groups.empty() ? nullptr : turn.upload(groups);
  const WeightedSigns* deviceTerms = terms.empty() ? nullptr : turn.upload(terms);
  cuda::launch(sumRows<Real>, cuda::gridStrideShape(countIndices(result.visited())), turn.stream(), result.data,
               result.visited(), ket.data, deviceGroups, static_cast<uint32_t>(groups.size()), deviceTerms);
}

template <typename Real>
double maskedPauliElement(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket, PauliString string,
                          Controls mask) {
  const Mask varying = ket.visited() & ~mask.qubits;
  const cuda::LaunchShape shape = reductionShape(countIndices(varying));
  Turn turn(ket.workspace);
  auto* partials = turn.allocate<double>(shape.grid.x);
  cuda::launch(addMasked<Real>, shape, turn.stream(), bra.data, ket.data, varying, mask.values, string,
               Amplitude<double>::from(string.factor(0)), partials);
  return finishSums(turn, partials, 1, shape.grid.x)[0];
}

template void computeTimeDerivative(const DeviceVector<float>&, const PauliSum&, const DeviceVector<float>&);
template void computeTimeDerivative(const DeviceVector<double>&, const PauliSum&, const DeviceVector<double>&);
template double maskedPauliElement(const DeviceVector<float>&, const DeviceVector<float>&, PauliString, Controls);
template double maskedPauliElement(const DeviceVector<double>&, const DeviceVector<double>&, PauliString, Controls);

}  // namespace ketwork::statevector::gpu
