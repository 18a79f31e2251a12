// The Hamiltonian is never stored. Its parts within one spin are sparse matrices over strings, and the part between the
// spins is a small dense product for each alpha string. Every task writes only its own rows.

#include "chemistry/active/full_ci.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/thread_pool.h"
#include "linalg/vectors.h"

namespace ketwork::chemistry {
namespace {

constexpr size_t kMostRuns = 32;
constexpr size_t kShortestRun = 8;

size_t runCount(size_t count) {
  return std::clamp<size_t>(count / kShortestRun, 1, kMostRuns);
}

/// Calls `body(run, first, end)` for runs that depend on `count` alone.
template <typename Body>
void forRuns(size_t count, const Body& body) {
  const size_t runs = runCount(count);
  parallelFor(runs, [&](size_t run) { body(run, run * count / runs, (run + 1) * count / runs); });
}

/// The Hamiltonian of the electrons of one spin alone.
class OneSpin {
 public:
  Vector diagonal;

  OneSpin(const Strings& strings, const Matrix& oneBody, const Matrix& twoBody, const Progress& progress)
      : diagonal(strings.count()), rows_(strings.count()), progress_(progress) {
    // H = sum of k_pq E_pq + (pq|rs) E_pq E_rs / 2.
    Vector k;
    for (size_t p = 0; p < oneBody.rows(); ++p) {
      for (size_t q = 0; q <= p; ++q) {
        k.push_back(oneBody(p, q));
        for (size_t r = 0; r < oneBody.rows(); ++r) k.back() -= twoBody(pairIndex(p, r), pairIndex(r, q)) / 2;
      }
    }
    forRuns(strings.count(), [&](size_t /*run*/, size_t first, size_t end) {
      Vector row(strings.count());
      for (size_t string = first; string < end; ++string) {
        progress.throwIfCancelled();
        for (const Strings::Link& link : strings.links(string)) {
          row[link.target] += link.sign * k[link.pair];
          for (const Strings::Link& next : strings.links(link.target)) {
            row[next.target] += 0.5 * link.sign * next.sign * twoBody(link.pair, next.pair);
          }
        }
        takeRow(string, row);
      }
    });
  }

  /// Acts on the row index of `state`, and adds one row of the result to `target`.
  void addRow(size_t string, MatrixView state, double* target) const {
    progress_.throwIfCancelled();
    for (const auto& [other, value] : rows_[string]) {
      linalg::addScaled(target, value, &state.stored(other, 0), state.columns);
    }
  }

 private:
  /// Leaves `row` as zeros. What symmetry forbids comes out as rounding error, and is dropped.
  void takeRow(size_t string, Vector& row) {
    constexpr double kRoundingError = 1e-13;
    diagonal[string] = row[string];
    for (size_t other = 0; other < row.size(); ++other) {
      if (std::abs(row[other]) > kRoundingError) rows_[string].emplace_back(other, row[other]);
      row[other] = 0;
    }
  }

  std::vector<std::vector<std::pair<size_t, double>>> rows_;
  const Progress& progress_;
};

class Hamiltonian {
 public:
  Hamiltonian(const Strings& alpha, const Strings& beta, const OrbitalIntegrals& integrals, const Progress& progress)
      : alpha_(alpha),
        beta_(beta),
        between_(integrals.twoBody[integrals.twoBody.size() / 2]),
        ofAlpha_(alpha, integrals.oneBody.front(), integrals.twoBody.front(), progress),
        ofBeta_(beta, integrals.oneBody.back(), integrals.twoBody.back(), progress) {}

  Vector diagonal() const {
    Vector result;
    result.reserve(alpha_.count() * beta_.count());
    for (size_t row = 0; row < alpha_.count(); ++row) {
      Vector field(between_.columns());
      for (const int p : positionsOf(alpha_.mask(row))) {
        linalg::addScaled(field.data(), 1, between_.row(pairIndex(p, p)), field.size());
      }
      for (size_t column = 0; column < beta_.count(); ++column) {
        result.push_back(ofAlpha_.diagonal[row] + ofBeta_.diagonal[column]);
        for (Mask rest = beta_.mask(column); rest != 0; rest &= rest - 1) {
          result.back() += field[pairIndex(std::countr_zero(rest), std::countr_zero(rest))];
        }
      }
    }
    return result;
  }

  Vector apply(const Vector& vector) const {
    const MatrixView state{vector.data(), alpha_.count(), beta_.count()};
    Matrix result = actWithinBeta(state);
    forRuns(alpha_.count(), [&](size_t /*run*/, size_t first, size_t end) {
      Workspace workspace{Matrix(alpha_.linksOfEach(), between_.columns()), Matrix(alpha_.linksOfEach(), state.columns),
                          Matrix(between_.columns(), state.columns)};
      for (size_t row = first; row < end; ++row) {
        ofAlpha_.addRow(row, state, result.row(row));
        addBetweenSpins(row, state, result.row(row), workspace);
      }
    });
    return std::move(result.elements());
  }

 private:
  struct Workspace {
    Matrix integrals;
    Matrix amplitudes;
    Matrix contracted;
  };

  Matrix actWithinBeta(MatrixView state) const {
    const Matrix transposed(state.transposed());
    Matrix result(transposed.rows(), transposed.columns());
    forRuns(beta_.count(), [&](size_t /*run*/, size_t first, size_t end) {
      for (size_t string = first; string < end; ++string) ofBeta_.addRow(string, transposed.view(), result.row(string));
    });
    return Matrix(result.transposed());
  }

  void addBetweenSpins(size_t row, MatrixView state, double* target, Workspace& workspace) const {
    auto& [integrals, amplitudes, contracted] = workspace;
    size_t slot = 0;
    for (const Strings::Link& link : alpha_.links(row)) {
      std::transform(between_.row(link.pair), between_.row(link.pair + 1), integrals.row(slot),
                     [&](double integral) { return link.sign * integral; });
      std::copy_n(&state.stored(link.target, 0), state.columns, amplitudes.row(slot++));
    }
    linalg::multiply(integrals.transposed(), amplitudes.view(), contracted.output());
    for (size_t column = 0; column < state.columns; ++column) {
      double sum = 0;
      for (const Strings::Link& link : beta_.links(column)) sum += link.sign * contracted(link.pair, link.target);
      target[column] += sum;
    }
  }

  const Strings& alpha_;
  const Strings& beta_;
  const Matrix& between_;
  OneSpin ofAlpha_;
  OneSpin ofBeta_;
};

/// Mostly the lowest determinant. Uneven bits of the next ones let in a lower state of another symmetry or spin.
Vector firstGuess(const Vector& diagonal) {
  constexpr size_t kMixedIn = 64;
  std::vector<size_t> order(diagonal.size());
  std::iota(order.begin(), order.end(), 0);
  const size_t count = std::min(kMixedIn, order.size());
  std::partial_sort(order.begin(), order.begin() + count, order.end(),
                    [&](size_t a, size_t b) { return diagonal[a] < diagonal[b]; });
  Vector guess(diagonal.size());
  for (size_t rank = 0; rank < count; ++rank) {
    guess[order[rank]] = rank == 0 ? 1 : 0.05 * std::sin(1.0 * rank * rank) / std::sqrt(rank);
  }
  return guess;
}

/// Refuses a space that is too large before anything is allocated.
size_t checkedSize(const ActiveSpace& space, const Context& context) {
  const std::string cure = "Choose a smaller active space.";
  const std::string what = "Configuration interaction of " + std::to_string(space.electrons[0] + space.electrons[1]) +
                           " electrons in " + std::to_string(space.size) + " orbitals";
  if (space.size > Strings::kMostOrbitals) throw Error("LIMIT_EXCEEDED", what + " is over the limit of 63. " + cure);
  double determinants = 1;
  double tableWords = 0;
  for (const size_t electrons : space.electrons) {
    const double strings = Strings::countFor(space.size, electrons);
    const auto links = static_cast<double>(Strings::linksFor(space.size, electrons));
    determinants *= strings;
    tableWords += strings * (links + links * links / 2 + pairCount(space.size) * threadCount());
  }
  context.requireMemory(sizeof(double) * (determinants * (davidsonVectors(determinants) + 4) + tableWords), what, cure);
  return space.size;
}

}  // namespace

FullCi::FullCi(const ActiveSpace& space, const Context& context)
    : orbitals_(checkedSize(space, context)),
      context_(context),
      alpha_(space.size, space.electrons[0]),
      beta_(space.size, space.electrons[1]) {}

Eigenpair FullCi::groundState(const OrbitalIntegrals& integrals, Vector guess) const {
  // The energy's error is the square of the residual. One who starts from an earlier state needs its densities too.
  const double tolerance = guess.empty() ? 1e-6 : 1e-7;
  const Hamiltonian hamiltonian(alpha_, beta_, integrals, context_.progress);
  const Vector diagonal = hamiltonian.diagonal();
  Eigenpair ground = lowestEigenpair([&](const Vector& state) { return hamiltonian.apply(state); }, diagonal,
                                     guess.empty() ? firstGuess(diagonal) : std::move(guess), tolerance);
  ground.value += integrals.constant;
  return ground;
}

Matrix FullCi::excitationOverlaps(const Vector& state, size_t channels) const {
  const size_t width = beta_.count();
  const size_t firstOfBeta = (channels - 1) * pairCount(orbitals_);
  const size_t count = channels * pairCount(orbitals_) + 1;
  std::vector<Matrix> sums(runCount(alpha_.count()), Matrix(count, count));
  forRuns(alpha_.count(), [&](size_t run, size_t first, size_t end) {
    for (size_t row = first; row < end; ++row) {
      context_.progress.throwIfCancelled();
      const double* amplitudes = state.data() + row * width;
      Matrix excited(count, width);
      for (const Strings::Link& link : alpha_.links(row)) {
        linalg::addScaled(excited.row(link.pair), link.sign, state.data() + link.target * width, width);
      }
      for (size_t column = 0; column < width; ++column) {
        for (const Strings::Link& link : beta_.links(column)) {
          excited(firstOfBeta + link.pair, column) += link.sign * amplitudes[link.target];
        }
      }
      std::copy_n(amplitudes, width, excited.row(count - 1));
      linalg::multiply(excited.view(), excited.transposed(), sums[run].output(), 1, 1);
    }
  });
  for (size_t run = 1; run < sums.size(); ++run) addScaled(sums[0], 1, sums[run]);
  return std::move(sums[0]);
}

}  // namespace ketwork::chemistry
