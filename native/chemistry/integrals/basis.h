#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace ketwork::chemistry {

/// In bohr.
using Point = std::array<double, 3>;
/// The powers of x, y and z.
using Powers = std::array<int, 3>;

/// Up to f.
constexpr int kMaxAngularMomentum = 3;

/// A radial function, which gives 2 l + 1 basis functions, in order of m from -l to l.
struct Contraction {
  int l;
  std::vector<double> coefficients;
};

/// Contractions that share their exponents, as the s and p of an "SP" shell do, and so share most of their work.
struct Shell {
  std::vector<double> exponents;
  std::vector<Contraction> contractions;

  size_t functionCount() const;
  /// Takes the coefficients from those of normalized primitives, as tables have them, to those of bare Gaussians.
  void normalize();
};

struct Atom {
  int charge;
  Point position;
  std::vector<Shell> shells;

  size_t functionCount() const;
};

struct Monomial {
  double weight;
  Powers powers;
};

/// The real solid harmonic, scaled to have the same norm as z^l.
std::vector<Monomial> solidHarmonic(int l, int m);

/// (2 n - 1)(2 n - 3) ... 1.
double oddFactorial(int n);

}  // namespace ketwork::chemistry
