#include "statevector/cuda/tile_program.h"

#include <algorithm>
#include <cmath>

#include "statevector/plan/lower.h"

namespace ketwork::statevector::gpu {
namespace {

static_assert(kMaxMixedQubits <= kRowBits);

/// Which qubits of the tile number a thread's registers, and which number the threads.
struct Sharing {
  std::vector<int> registers;
  std::vector<int> threads;

  /// `linear` takes an index into the state.
  template <typename Linear>
  TileMap tabulate(Linear linear) const {
    TileMap map{};
    for (uint64_t n = 0; n < 16; ++n) {
      map.ofRegister[n] = static_cast<uint32_t>(linear(scatterBits(n, registers)));
      map.ofLowNibble[n] = static_cast<uint32_t>(linear(scatterBits(n, threads)));
      map.ofHighNibble[n] = static_cast<uint32_t>(linear(scatterBits(16 * n, threads)));
    }
    return map;
  }
};

struct Term {
  Complex entry;
  Mask flips;
};

using SparseRows = std::vector<std::vector<Term>>;

SparseRows matrixRows(const Gate& gate) {
  SparseRows rows(gate.dimension());
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t column = 0; column < rows.size(); ++column) {
      const Complex entry = gate.entries[row * rows.size() + column];
      if (entry != 0.0) rows[row].push_back({entry, scatterBits(row ^ column, gate.targets)});
    }
  }
  return rows;
}

/// For an index whose signs have even parity, and odd.
SparseRows rotationRows(const Gate& gate) {
  const Complex cosine = std::cos(gate.parameter);
  const Complex cross = times(Complex{0, std::sin(gate.parameter)}, gate.pauli.factor(gate.pauli.flips));
  return {{{cosine, 0}, {cross, gate.pauli.flips}}, {{cosine, 0}, {-cross, gate.pauli.flips}}};
}

template <typename Real>
class TileCompiler {
 public:
  explicit TileCompiler(const Pass& pass) : tile_(pass.tile) {
    const std::vector<int> qubits = positionsOf(tile_);
    const auto firstRegister = qubits.end() - kRegisterQubits;
    const Sharing sharing{{firstRegister, qubits.end()}, {qubits.begin(), firstRegister}};
    program_.shape = {maskOf(sharing.threads), pass.outer, {}, slotsOf(sharing)};
    for (int n = 0; n < kGroupSize<Real>; ++n) program_.shape.registerOffsets[n] = scatterBits(n, sharing.registers);
  }

  void add(const Stage& stage) {
    const Sharing sharing = share(stage.registers);
    Step& step = addStep(Kind::stage, sharing);
    step.count = stage.tables.size();
    for (const Shear& shear : stage.registerShears) step.tangents[step.numShears++] = static_cast<Real>(shear.tangent);
    for (const PhaseTable& table : stage.tables) addTable(table, sharing);
  }

  void add(const Gate* gate) {
    if (gate->kind == Gate::Kind::pauliRotation) {
      const Mask signs = gate->pauli.signs;
      Step& step = addGate(Kind::sparse, *gate, {}, [&](Mask index) { return hasOddParity(index & signs) ? 1U : 0U; });
      step.outerSigns = signs & ~tile_;
      step.count = addRows(rotationRows(*gate));
    } else if (gate->targets.size() == 1 || gate->targets.size() == 2) {
      const Kind kind = gate->targets.size() == 1 ? Kind::oneTarget : Kind::twoTargets;
      addGate(kind, *gate, gate->targets, [](Mask /*index*/) { return 0U; });
      addEntries(gate->entries);
    } else {
      // With the targets in registers, a warp is on one row at a time, and loads each entry once.
      std::vector<int> registers = gate->targets;
      registers.resize(std::min<size_t>(registers.size(), kRegisterQubits));
      Step& step =
          addGate(Kind::sparse, *gate, registers, [&](Mask index) { return gatherBits(index, gate->targets); });
      step.count = addRows(matrixRows(*gate));
    }
  }

  TileProgram<Real> finish() { return std::move(program_); }

 private:
  using Step = TileStep<Real>;
  using Kind = typename Step::Kind;

  static constexpr int kRegisterQubits = kGeometry<Real>.registerQubits;
  /// The 32 banks of shared memory hold 2^this amplitudes side by side.
  static constexpr int kBankQubits = std::countr_zero(128 / sizeof(Amplitude<Real>));

  /// Folds the higher bits of a place into those that pick its bank, so that strides of any size spread over the banks.
  uint64_t slotOf(Mask index) const {
    const uint64_t place = extractBits(index, tile_);
    uint64_t slot = place;
    for (uint64_t rest = place >> kBankQubits; rest != 0; rest >>= kBankQubits) slot ^= rest & lowBits(kBankQubits);
    return slot;
  }

  TileMap slotsOf(const Sharing& sharing) const {
    return sharing.tabulate([&](Mask index) { return slotOf(index); });
  }

  /// Fills the registers up, and puts first the thread qubits that move different bits of the bank: threads that are
  /// served together then meet no conflict.
  Sharing share(std::vector<int> registers) const {
    Sharing sharing{std::move(registers), {}};
    std::vector<int> spare;
    Mask bankBits = 0;
    for (const int qubit : positionsOf(tile_ & ~maskOf(sharing.registers))) {
      const Mask bankBit = slotOf(bitAt(qubit)) & lowBits(kBankQubits);
      (isSubset(bankBit, bankBits) ? spare : sharing.threads).push_back(qubit);
      bankBits |= bankBit;
    }
    sharing.threads.insert(sharing.threads.end(), spare.begin(), spare.end());
    while (sharing.registers.size() < kRegisterQubits) {
      sharing.registers.push_back(sharing.threads.back());
      sharing.threads.pop_back();
    }
    return sharing;
  }

  Step& addStep(Kind kind, const Sharing& sharing) {
    Step& step = program_.steps.emplace_back();
    step.kind = kind;
    step.firstTable = program_.tables.size();
    step.firstEntry = program_.entries.size();
    step.firstFlip = program_.flips.size();
    step.slots = slotsOf(sharing);
    return step;
  }

  template <typename RowOf>
  Step& addGate(Kind kind, const Gate& gate, std::vector<int> registers, RowOf rowOf) {
    const Sharing sharing = share(std::move(registers));
    const Controls inner = gate.controls.within(tile_);
    Step& step = addStep(kind, sharing);
    step.selector =
        sharing.tabulate([&](Mask index) { return rowOf(index) | extractBits(index, inner.qubits) << kRowBits; });
    step.controlValues = extractBits(inner.values, inner.qubits);
    step.outerControls = gate.controls.within(~tile_);
    return step;
  }

  /// The thread qubits come first, so that a warp reads neighbouring entries.
  void addTable(const PhaseTable& table, const Sharing& sharing) {
    std::vector<int> order;
    for (const std::vector<int>* qubits : {&sharing.threads, &sharing.registers}) {
      std::ranges::copy_if(*qubits, std::back_inserter(order), [&](int qubit) { return hasBit(table.qubits, qubit); });
    }
    const Mask outer = table.qubits & ~tile_;
    program_.tables.push_back({.index = sharing.tabulate([&](Mask index) { return gatherBits(index, order); }),
                               .outerQubits = outer,
                               .outerStride = 1U << order.size(),
                               .firstEntry = static_cast<uint32_t>(program_.entries.size())});
    for (const int qubit : positionsOf(outer)) order.push_back(qubit);
    addEntries(table.tabulate(order));
  }

  void addEntries(const std::vector<Complex>& entries) {
    for (const Complex entry : entries) program_.entries.push_back(Amplitude<Real>::from(entry));
  }

  /// Pads the rows with zeros to one length, and returns it.
  uint32_t addRows(SparseRows rows) {
    size_t length = 0;
    for (const std::vector<Term>& row : rows) length = std::max(length, row.size());
    for (std::vector<Term>& row : rows) {
      row.resize(length);
      for (const Term& term : row) {
        program_.entries.push_back(Amplitude<Real>::from(term.entry));
        program_.flips.push_back(slotOf(term.flips));
      }
    }
    return length;
  }

  Mask tile_;
  TileProgram<Real> program_;
};

}  // namespace

template <typename Real>
TileProgram<Real> compileTileProgram(const Pass& pass) {
  TileCompiler<Real> compiler(pass);
  for (const Step& step : pass.steps) std::visit([&](const auto& member) { compiler.add(member); }, step);
  return compiler.finish();
}

template TileProgram<float> compileTileProgram(const Pass&);
template TileProgram<double> compileTileProgram(const Pass&);

}  // namespace ketwork::statevector::gpu
