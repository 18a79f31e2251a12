#include "statevector/cpu/rearrange.h"

#include "common/thread_pool.h"

namespace ketwork::statevector {
namespace {

/// A task moves about 2^this amplitudes.
constexpr int kTaskQubits = 15;

/// A permutation's cycles, one after another. Each link takes from the next, and a cycle's last from its first.
template <typename Real>
struct Cycles {
  struct Link {
    Mask offset;
    std::complex<Real> factor;
  };

  explicit Cycles(const Permutation& permutation) {
    const std::vector<Mask> offsets = indexTable(permutation.targets);
    std::vector<bool> seen(offsets.size());
    for (size_t first = 0; first < seen.size(); ++first) {
      if (seen[first] || (permutation.sources[first] == first && permutation.factors[first] == 1.0)) continue;
      for (size_t n = first; !seen[n]; n = permutation.sources[n]) {
        seen[n] = true;
        links.push_back({offsets[n], static_cast<std::complex<Real>>(permutation.factors[n])});
      }
      ends.push_back(links.size());
    }
  }

  /// Moves runs of `length` amplitudes, at most a chunk, in the group that starts at `group`.
  void turn(std::complex<Real>* group, size_t length, std::complex<Real>* spare) const {
    size_t link = 0;
    for (const size_t end : ends) {
      const std::complex<Real>* first = group + links[link].offset;
      for (size_t n = 0; n < length; ++n) spare[n] = first[n];
      for (; link < end; ++link) {
        const std::complex<Real>* from = link + 1 < end ? group + links[link + 1].offset : spare;
        const auto [offset, factor] = links[link];
        for (size_t n = 0; n < length; ++n) group[offset + n] = times(factor, from[n]);
      }
    }
  }

  std::vector<Link> links;
  std::vector<size_t> ends;
};

}  // namespace

template <typename Real>
void gatherAmplitudes(const Amplitudes<Real>& amplitudes, const View& view, uint64_t start,
                      std::span<std::complex<Real>> destination) {
  HostArray{amplitudes.data(), sizeof(std::complex<Real>)}.gather(view, start, destination.size(), destination.data());
}

template <typename Real>
void scatterAmplitudes(Amplitudes<Real>& amplitudes, const View& view, uint64_t start,
                       std::span<const std::complex<Real>> source) {
  if (source.empty()) return;
  const Mask varying = lowBits(static_cast<int>(std::bit_width(start ^ (start + source.size() - 1))));
  amplitudes.occupy(scatterBits(start & ~varying, view.qubits) | view.fixed, scatterBits(varying, view.qubits));
  HostArray{amplitudes.data(), sizeof(std::complex<Real>)}.scatter(view, start, source.size(), source.data());
}

template <typename Real>
void permuteAmplitudes(Amplitudes<Real>& amplitudes, const Permutation& permutation) {
  const Controls controls = permutation.controls;
  if (!isSubset(controls.values, amplitudes.touched)) return;
  const Mask targets = maskOf(permutation.targets);
  const Mask free = amplitudes.touched & ~targets & ~controls.qubits;
  amplitudes.occupy(controls.values, free | targets);

  const Cycles<Real> cycles(permutation);
  const int runQubits = std::min(std::countr_one(free), kChunkQubits<Real>);
  const Mask groups = free & ~lowBits(runQubits);
  const Mask inner = depositBits(lowBits(std::max(0, kTaskQubits - runQubits - std::popcount(targets))), groups);
  parallelFor(size_t{1} << std::popcount(groups & ~inner), [&](size_t task) {
    std::complex<Real> spare[Amplitudes<Real>::kChunkSize];
    std::complex<Real>* base = amplitudes.data() + (depositBits(task, groups & ~inner) | controls.values);
    Mask group = 0;
    do {
      cycles.turn(base + group, size_t{1} << runQubits, spare);
    } while ((group = nextSubset(group, inner)) != 0);
  });
}

template void gatherAmplitudes(const Amplitudes<float>&, const View&, uint64_t, std::span<std::complex<float>>);
template void gatherAmplitudes(const Amplitudes<double>&, const View&, uint64_t, std::span<Complex>);
template void scatterAmplitudes(Amplitudes<float>&, const View&, uint64_t, std::span<const std::complex<float>>);
template void scatterAmplitudes(Amplitudes<double>&, const View&, uint64_t, std::span<const Complex>);
template void permuteAmplitudes(Amplitudes<float>&, const Permutation&);
template void permuteAmplitudes(Amplitudes<double>&, const Permutation&);

}  // namespace ketwork::statevector
