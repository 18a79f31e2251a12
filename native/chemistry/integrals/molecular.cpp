#include "chemistry/integrals/molecular.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

#include "chemistry/integrals/shell_pair.h"
#include "chemistry/integrals/tables.h"
#include "common/thread_pool.h"

namespace ketwork::chemistry {
namespace {

size_t lanes() {
  return KETWORK_PICK_SIMD(laneCount)();
}

/// Puts distributions of one layout side by side as a ket. Places that are left over hold no charge.
Distributions interleave(const std::vector<const Distributions*>& members) {
  const size_t width = lanes();
  Distributions batch{members[0]->layout, {}, {}};
  for (const Distributions* member : members) {
    batch.bounds.resize(std::max(batch.bounds.size(), member->bounds.size()));
    for (size_t n = 0; n < member->bounds.size(); ++n) batch.bounds[n] = std::max(batch.bounds[n], member->bounds[n]);
  }
  const size_t length = batch.recordLength();
  Vector signs(Distributions::kHeader, 1);
  for (const uint16_t hermite : batch.layout->hermites) {
    signs.push_back(Tables::get().steps[hermite].order % 2 == 0 ? 1 : -1);
  }
  batch.records.resize(batch.bounds.size() * length * width);
  for (size_t primitive = 0; primitive < batch.bounds.size(); ++primitive) {
    std::fill_n(batch.records.data() + primitive * length * width, width, 1);
  }
  for (size_t lane = 0; lane < members.size(); ++lane) {
    const AlignedVector<double>& records = members[lane]->records;
    for (size_t n = 0; n < records.size(); ++n) batch.records[n * width + lane] = signs[n % length] * records[n];
  }
  return batch;
}

/// The pairs from `first` up to `end`, one in each lane.
struct Batch {
  size_t first;
  size_t end;
  Distributions distributions;
};

/// Every pair of shells. Those of one layout are together, and higher orders come later: a pair is the bra of all
/// before it, and the kernel is cheaper with the lower order in the ket.
class ShellPairs {
 public:
  std::vector<ShellPair> pairs;
  std::vector<Batch> batches;

  explicit ShellPairs(std::span<const Atom> atoms) {
    std::map<std::vector<int>, std::vector<PlacedShell>> kinds;
    size_t functions = 0;
    for (const Atom& atom : atoms) {
      for (const Shell& shell : atom.shells) {
        std::vector<int> momenta;
        for (const Contraction& contraction : shell.contractions) momenta.push_back(contraction.l);
        kinds[momenta].push_back({&shell, atom.position, functions});
        functions += shell.functionCount();
      }
    }
    for (auto first = kinds.begin(); first != kinds.end(); ++first) {
      for (auto second = first; second != kinds.end(); ++second) addPairs(first->second, second->second);
    }
    std::stable_sort(pairs.begin(), pairs.end(), [](const ShellPair& a, const ShellPair& b) {
      return a.distributions.layout->order < b.distributions.layout->order;
    });
    while (batches.empty() || batches.back().end < pairs.size()) addBatch(batches.empty() ? 0 : batches.back().end);
  }

 private:
  void addPairs(const std::vector<PlacedShell>& firsts, const std::vector<PlacedShell>& seconds) {
    const PairRecipe& recipe = recipes_.emplace_back(*firsts[0].shell, *seconds[0].shell);
    const size_t start = pairs.size();
    for (size_t first = 0; first < firsts.size(); ++first) {
      const size_t end = &firsts == &seconds ? first + 1 : seconds.size();
      for (size_t second = 0; second < end; ++second) pairs.push_back(recipe.expand(firsts[first], seconds[second]));
    }
    // Lanes waste least when they have about as many primitives.
    std::stable_sort(pairs.begin() + start, pairs.end(), [](const ShellPair& a, const ShellPair& b) {
      return a.distributions.bounds.size() > b.distributions.bounds.size();
    });
  }

  void addBatch(size_t first) {
    std::vector<const Distributions*> members;
    for (size_t index = first; index < std::min(pairs.size(), first + lanes()); ++index) {
      if (pairs[index].distributions.layout != pairs[first].distributions.layout) break;
      members.push_back(&pairs[index].distributions);
    }
    batches.push_back({first, first + members.size(), interleave(members)});
  }

  std::deque<PairRecipe> recipes_;
};

std::vector<Distributions> batchesOfNuclei(std::span<const Atom> atoms) {
  std::vector<Distributions> charges;
  for (const Atom& atom : atoms) charges.push_back(pointCharge(atom));
  std::vector<Distributions> batches;
  std::vector<const Distributions*> members;
  for (const Distributions& charge : charges) {
    members.push_back(&charge);
    if (members.size() < lanes() && &charge != &charges.back()) continue;
    batches.push_back(interleave(members));
    members.clear();
  }
  return batches;
}

double nuclearRepulsion(std::span<const Atom> atoms) {
  double energy = 0;
  for (size_t first = 0; first < atoms.size(); ++first) {
    for (size_t second = 0; second < first; ++second) {
      const Point& a = atoms[first].position;
      const Point& b = atoms[second].position;
      energy += atoms[first].charge * atoms[second].charge / std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    }
  }
  return energy;
}

/// The work of one bra.
class BraTask {
 public:
  BraTask(const ShellPairs& all, size_t index) : all_(all), index_(index), bra_(all.pairs[index]) {}

  void storeOneElectron(const std::vector<Distributions>& nuclei, Vector& overlap, Vector& oneElectron) {
    Vector energies = bra_.kinetic;
    for (const Distributions& batch : nuclei) {
      const double* values = integralsWith(batch);
      for (size_t n = 0; n < energies.size() * width_; ++n) energies[n / width_] += values[n];
    }
    for (size_t product = 0; product < energies.size(); ++product) {
      overlap[bra_.indices[product]] = bra_.overlap[product];
      oneElectron[bra_.indices[product]] = energies[product];
    }
  }

  void storeRepulsion(Repulsion& repulsion, const Progress& progress) {
    for (const Batch& batch : all_.batches) {
      if (batch.first > index_) return;
      progress.throwIfCancelled();
      const double* values = integralsWith(batch.distributions);
      for (size_t ket = batch.first; ket < std::min(batch.end, index_ + 1); ++ket) {
        const double* value = values + (ket - batch.first);
        for (const size_t ij : bra_.indices) {
          for (const size_t kl : all_.pairs[ket].indices) {
            repulsion.at(ij, kl) = *value;
            value += width_;
          }
        }
      }
    }
  }

 private:
  const double* integralsWith(const Distributions& ket) {
    KETWORK_PICK_SIMD(repulsionKernel)(bra_.distributions, ket, integrals_, scratch_);
    return integrals_.data();
  }

  const ShellPairs& all_;
  size_t index_;
  const ShellPair& bra_;
  size_t width_ = lanes();
  AlignedVector<double> integrals_;
  AlignedVector<double> scratch_;
};

Matrix unpacked(const Vector& packed, size_t size) {
  Matrix matrix(size, size);
  for (size_t row = 0; row < size; ++row) {
    for (size_t column = 0; column < size; ++column) matrix(row, column) = packed[pairIndex(row, column)];
  }
  return matrix;
}

}  // namespace

Integrals computeIntegrals(std::span<const Atom> atoms, const Context& context) {
  size_t size = 0;
  for (const Atom& atom : atoms) size += atom.functionCount();
  requireArgument(size > 0, "The molecule has no basis functions.");
  Repulsion repulsion(size, context);
  Vector overlap(pairCount(size));
  Vector oneElectron(pairCount(size));
  const ShellPairs all(atoms);
  const std::vector<Distributions> nuclei = batchesOfNuclei(atoms);
  parallelFor(all.pairs.size(), [&](size_t fromEnd) {
    BraTask task(all, all.pairs.size() - 1 - fromEnd);
    task.storeOneElectron(nuclei, overlap, oneElectron);
    task.storeRepulsion(repulsion, context.progress);
  });
  return {nuclearRepulsion(atoms), unpacked(overlap, size), unpacked(oneElectron, size), std::move(repulsion)};
}

}  // namespace ketwork::chemistry
