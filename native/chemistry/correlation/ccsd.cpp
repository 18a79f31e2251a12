// The spin-orbital equations, with the intermediates of Stanton, Gauss, Watts and Bartlett (1991). Their Wabef is never
// formed: its parts are folded into the other terms.

#include "chemistry/correlation/ccsd.h"

#include <algorithm>
#include <cmath>

#include "chemistry/active/active_space.h"
#include "chemistry/diis.h"

namespace ketwork::chemistry {
namespace {

constexpr size_t kMostIterations = 300;
/// For the length of a step in the amplitudes.
constexpr double kTolerance = 1e-7;

struct Amplitudes {
  SpinTensor singles;
  SpinTensor doubles;

  Vector flattened() const {
    Vector all = singles.elements();
    all.insert(all.end(), doubles.elements().begin(), doubles.elements().end());
    return all;
  }

  void assign(const Vector& all) {
    const auto middle = all.begin() + singles.elements().size();
    singles.elements().assign(all.begin(), middle);
    doubles.elements().assign(middle, all.end());
  }
};

class Equations {
 public:
  /// `coulomb` is the two-electron part of `OrbitalIntegrals`, over all of the reference's orbitals.
  Equations(const Reference& reference, const std::vector<Matrix>& coulomb)
      : spaces_(reference.spaces),
        foo_(reference.fockTensor("ij")),
        fov_(reference.fockTensor("ia")),
        fvv_(reference.fockTensor("ab")) {
    using Orbital = SpinTensor::Orbital;
    const auto direct = [&](Orbital p, Orbital q, Orbital r, Orbital s) -> double {
      if (p.spin != r.spin) return 0;
      const Matrix& block = coulomb[coulomb.size() == 1 ? 0 : p.spin + q.spin];
      const size_t pr = pairIndex(p.index, r.index);
      const size_t qs = pairIndex(q.index, s.index);
      return p.spin <= q.spin ? block(pr, qs) : block(qs, pr);
    };
    for (SpinTensor* tensor : {&oooo_, &ooov_, &oovv_, &ovov_, &ovvv_}) {
      tensor->fill(
          [&](const auto& at) { return direct(at[0], at[1], at[2], at[3]) - direct(at[0], at[1], at[3], at[2]); });
    }
    vvvv_.fill([&](const auto& at) { return direct(at[0], at[1], at[2], at[3]); });
  }

  /// The residual of zero amplitudes.
  Amplitudes source() const { return {fov_, oovv_}; }

  double energy(const Amplitudes& t) const { return fov_.dot(t.singles) + oovv_.dot(withPairs(t, 1)) / 4; }

  Amplitudes residual(const Amplitudes& t) const {
    const DressedFock f = dress(t);
    return {singlesResidual(t, f), doublesResidual(t, f)};
  }

 private:
  struct DressedFock {
    SpinTensor oo;
    SpinTensor ov;
    SpinTensor vv;
  };

  /// The doubles, plus `weight` times the antisymmetrized product of two singles.
  SpinTensor withPairs(const Amplitudes& t, double weight) const {
    SpinTensor tau = t.doubles;
    tau.add("ijab", weight, t.singles, "ia", t.singles, "jb");
    tau.add("ijab", -weight, t.singles, "ib", t.singles, "ja");
    return tau;
  }

  DressedFock dress(const Amplitudes& t) const {
    const SpinTensor tau = withPairs(t, 0.5);
    DressedFock f{foo_, fov_, fvv_};
    f.oo.add("mi", 0.5, fov_, "me", t.singles, "ie");
    f.oo.add("mi", -1, ooov_, "nmie", t.singles, "ne");
    f.oo.add("mi", 0.5, oovv_, "mnef", tau, "inef");
    f.ov.add("me", 1, oovv_, "mnef", t.singles, "nf");
    f.vv.add("ae", -0.5, t.singles, "ma", fov_, "me");
    f.vv.add("ae", 1, t.singles, "mf", ovvv_, "mafe");
    f.vv.add("ae", -0.5, tau, "mnfa", oovv_, "mnfe");
    return f;
  }

  SpinTensor singlesResidual(const Amplitudes& t, const DressedFock& f) const {
    SpinTensor r = fov_;
    r.add("ia", 1, t.singles, "ie", f.vv, "ae");
    r.add("ia", -1, f.oo, "mi", t.singles, "ma");
    r.add("ia", 1, t.doubles, "imae", f.ov, "me");
    r.add("ia", -1, t.singles, "nf", ovov_, "naif");
    r.add("ia", -0.5, t.doubles, "imef", ovvv_, "maef");
    r.add("ia", 0.5, ooov_, "mnie", t.doubles, "mnea");
    return r;
  }

  SpinTensor doublesResidual(const Amplitudes& t, const DressedFock& f) const {
    const SpinTensor tau = withPairs(t, 1);
    SpinTensor r = oovv_;
    r.add("ijab", 0.5, holeLadder(t, tau), "mnij", tau, "mnab");
    r.add("ijab", 1, tau, "ijef", vvvv_, "abef");
    const SpinTensor x = unsymmetrizedTerms(t, f, tau);
    r.add("ijab", 1, x, "ijab");
    r.add("ijab", -1, x, "jiab");
    r.add("ijab", -1, x, "ijba");
    r.add("ijab", 1, x, "jiba");
    return r;
  }

  /// Wmnij, with the term in <mn||ef> doubled to stand for that of Wabef too.
  SpinTensor holeLadder(const Amplitudes& t, const SpinTensor& tau) const {
    SpinTensor w = oooo_;
    w.add("mnij", 1, ooov_, "mnie", t.singles, "je");
    w.add("mnij", -1, ooov_, "mnje", t.singles, "ie");
    w.add("mnij", 0.5, oovv_, "mnef", tau, "ijef");
    return w;
  }

  /// Wmbej.
  SpinTensor ring(const Amplitudes& t) const {
    SpinTensor pairs(spaces_, "jnfb");
    pairs.add("jnfb", 0.5, t.doubles, "jnfb");
    pairs.add("jnfb", 1, t.singles, "jf", t.singles, "nb");
    SpinTensor w(spaces_, "mbej");
    w.add("mbej", -1, ovov_, "mbje");
    w.add("mbej", 1, ovvv_, "mbef", t.singles, "jf");
    w.add("mbej", -1, t.singles, "nb", ooov_, "nmje");
    w.add("mbej", -1, oovv_, "mnef", pairs, "jnfb");
    return w;
  }

  /// What is still to be antisymmetrized in both ij and ab. A term that is already so in one of them is halved.
  SpinTensor unsymmetrizedTerms(const Amplitudes& t, const DressedFock& f, const SpinTensor& tau) const {
    SpinTensor vv = f.vv;
    vv.add("be", -0.5, t.singles, "mb", f.ov, "me");
    SpinTensor oo = f.oo;
    oo.add("mj", 0.5, f.ov, "me", t.singles, "je");
    SpinTensor y(spaces_, "mbij");
    y.add("mbij", 0.5, ooov_, "ijmb");
    y.add("mbij", 0.25, ovvv_, "mbef", tau, "ijef");
    y.add("mbij", -1, ovov_, "mbje", t.singles, "ie");

    SpinTensor x(spaces_, "ijab");
    x.add("ijab", 0.5, t.doubles, "ijae", vv, "be");
    x.add("ijab", -0.5, oo, "mi", t.doubles, "mjab");
    x.add("ijab", 1, t.doubles, "imae", ring(t), "mbej");
    x.add("ijab", -1, t.singles, "ma", y, "mbij");
    x.add("ijab", -0.5, t.singles, "ie", ovvv_, "jeab");
    return x;
  }

  const OrbitalSpaces& spaces_;
  SpinTensor foo_;
  SpinTensor fov_;
  SpinTensor fvv_;
  // <pq||rs>, but for the last, which is <ab|ef>.
  SpinTensor oooo_{spaces_, "ijmn"};
  SpinTensor ooov_{spaces_, "ijma"};
  SpinTensor oovv_{spaces_, "ijab"};
  SpinTensor ovov_{spaces_, "iajb"};
  SpinTensor ovvv_{spaces_, "iabe"};
  SpinTensor vvvv_{spaces_, "abef", SpinTensor::Blocks::direct};
};

double bytesNeeded(const OrbitalSpaces& spaces) {
  const auto o = static_cast<double>(spaces.occupied[0]);
  const auto v = static_cast<double>(spaces.empty[1]);
  const double amplitudeCopies = 2 * Diis::kCapacity + 10;
  const double tensors = 2 * v * v * v * v + 4 * o * v * v * v + 3 * amplitudeCopies * o * o * v * v;
  return (spaces.isSpinSymmetric ? 1 : 2) * (tensors + std::pow(o + v, 4) / 3) * sizeof(double);
}

}  // namespace

double ccsdEnergy(const Integrals& integrals, const Reference& reference, const Context& context) {
  context.requireMemory(bytesNeeded(reference.spaces), "CCSD", "Use a smaller basis set.");
  const ActiveSpace everything{0, reference.orbitals[0].columns(), {}};
  const Equations equations(reference, activeIntegrals(integrals, reference.orbitals, everything, context).twoBody);
  const auto stepFrom = [&](Amplitudes residual) {
    reference.divideByGaps(residual.singles);
    reference.divideByGaps(residual.doubles);
    return residual;
  };
  Amplitudes t = stepFrom(equations.source());
  Diis diis;
  for (size_t iteration = 0; iteration < kMostIterations; ++iteration) {
    Vector step = stepFrom(equations.residual(t)).flattened();
    const double length = std::sqrt(dot(step, step));
    if (!std::isfinite(length)) break;
    Vector next = t.flattened();
    addScaled(next, 1, step);
    t.assign(diis.extrapolate(std::move(next), std::move(step)));
    if (length < kTolerance) return reference.energy + equations.energy(t);
  }
  throw Error("NOT_CONVERGED", "CCSD did not converge, as happens where bonds are stretched far. Use CASCI or CASSCF.");
}

}  // namespace ketwork::chemistry
