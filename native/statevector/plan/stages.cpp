#include "statevector/plan/stages.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ketwork::statevector {
namespace {

// Shears without their cosines make amplitudes grow; this keeps them well inside the range of a float.
constexpr double kSmallestOwedFactor = 0x1p-30;

/// The gates that wait for nothing, or only for these phases.
struct Frontier {
  std::vector<Node*> phases;
  std::vector<Node*> rotations;
  std::vector<Node*> others;
  /// The qubits of `phases`.
  Mask phaseQubits = 0;
};

class StepPacker {
 public:
  StepPacker(std::span<Node* const> nodes, const StageSettings& settings)
      : waiting_(nodes.begin(), nodes.end()), settings_(settings), lanes_(lowBits(settings.geometry.laneQubits)) {}

  std::vector<Step> pack() {
    for (findFrontier(); !frontier_.rotations.empty() || !frontier_.others.empty(); findFrontier()) {
      if (!emitUnhinderedGates()) emitStage(false);
    }
    if (settings_.flushesPhases && !frontier_.phases.empty()) emitStage(true);
    if (owedFactor_ != 1) payOwedFactor();
    return std::move(steps_);
  }

 private:
  void findFrontier() {
    std::erase_if(waiting_, [](const Node* node) { return node->done; });
    frontier_.phases.clear();
    frontier_.rotations.clear();
    frontier_.others.clear();
    frontier_.phaseQubits = 0;
    Blockade blockade;
    for (Node* node : waiting_) {
      const bool ready = !blockade.stops(*node);
      if (ready && node->isPhase) {
        frontier_.phases.push_back(node);
        frontier_.phaseQubits |= node->qubits;
        continue;
      }
      if (ready)
        (node->gate->kind == Gate::Kind::realRotation ? frontier_.rotations : frontier_.others).push_back(node);
      blockade.add(*node);
      if (blockade.covers(settings_.tile)) break;
    }
  }

  bool emitUnhinderedGates() {
    const size_t before = steps_.size();
    for (Node* node : frontier_.others) {
      if ((node->mixed & frontier_.phaseQubits) != 0) continue;
      steps_.emplace_back(node->gate);
      node->done = true;
    }
    return steps_.size() > before;
  }

  void emitStage(bool takesEveryPhase) {
    Stage stage;
    const bool needsNoTable = canFillStageWithoutPhases();
    Mask cleared = takeRotations(stage, needsNoTable ? frontier_.phaseQubits : 0);
    for (const Node* node : frontier_.others) cleared |= needsNoTable ? 0 : node->mixed;

    const auto isNeeded = [&](const Node* phase) { return takesEveryPhase || (phase->qubits & cleared) != 0; };
    Mask phaseQubits = 0;
    for (const Node* phase : frontier_.phases) phaseQubits |= isNeeded(phase) ? phase->qubits : 0;
    fillRegisters(stage, phaseQubits);

    for (Node* phase : frontier_.phases) {
      if (isNeeded(phase)) placePhase(stage, *phase);
    }
    if (stage.tables.empty() && owedFactor_ < kSmallestOwedFactor) addTable(stage);
    for (const Node* rotation : frontier_.rotations) {
      if (!rotation->done) widenTableFor(stage, rotation->mixed);
    }
    for (Node* phase : frontier_.phases) {
      if (!phase->done) placePhaseIfFree(stage, *phase);
    }
    if (!stage.tables.empty()) stage.tables.front().factor = std::exchange(owedFactor_, 1);
    steps_.emplace_back(std::move(stage));
  }

  bool canFillStageWithoutPhases() const {
    const auto isClear = [&](const Node* node) { return (node->mixed & (frontier_.phaseQubits | lanes_)) == 0; };
    return std::ranges::count_if(frontier_.rotations, isClear) >= settings_.geometry.registerQubits;
  }

  /// Takes the earliest, which hold up the most, but none on `barred`. Returns their qubits.
  Mask takeRotations(Stage& stage, Mask barred) {
    Mask taken = 0;
    for (Node* node : frontier_.rotations) {
      if ((node->mixed & barred) != 0) continue;
      const Shear shear{node->gate->targets[0], node->gate->parameter};
      if (hasBit(lanes_, shear.qubit)) {
        stage.laneShears.push_back(shear);
      } else if (std::ssize(stage.registers) < settings_.geometry.registerQubits) {
        stage.registerShears.push_back(shear);
        stage.registers.push_back(shear.qubit);
      } else {
        continue;
      }
      owedFactor_ /= std::sqrt(1 + shear.tangent * shear.tangent);
      taken |= node->mixed;
      node->done = true;
    }
    return taken;
  }

  /// Every table has the register qubits, so spare registers go to qubits that the tables need anyway.
  void fillRegisters(Stage& stage, Mask preferred) const {
    Mask spare = settings_.tile & ~lanes_ & ~maskOf(stage.registers);
    while (std::ssize(stage.registers) < settings_.geometry.registerQubits) {
      const Mask chosen = lowestBit((spare & preferred) != 0 ? spare & preferred : spare);
      stage.registers.push_back(std::countr_zero(chosen));
      spare ^= chosen;
    }
  }

  static PhaseTable& addTable(Stage& stage) {
    stage.tables.push_back({.qubits = maskOf(stage.registers)});
    return stage.tables.back();
  }

  Mask tableQubitsFor(const Node& phase) const { return phase.qubits | ((phase.qubits & lanes_) != 0 ? lanes_ : 0); }

  /// A wide table costs as much to apply as a narrow one, so it makes room for the phases of a later rotation.
  void widenTableFor(Stage& stage, Mask rotated) const {
    const auto isNeeded = [&](const Node* phase) { return !phase->done && (phase->qubits & rotated) != 0; };
    Mask qubits = 0;
    for (const Node* phase : frontier_.phases) qubits |= isNeeded(phase) ? tableQubitsFor(*phase) : 0;
    for (PhaseTable& table : stage.tables) {
      if (std::popcount(table.qubits | qubits) > settings_.tableQubits) continue;
      table.qubits |= qubits;
      return;
    }
  }

  void placePhase(Stage& stage, Node& phase) const {
    const Mask qubits = tableQubitsFor(phase);
    const auto growth = [&](const PhaseTable& table) { return std::popcount(qubits & ~table.qubits); };
    PhaseTable* best = nullptr;
    for (PhaseTable& table : stage.tables) {
      const bool fits = growth(table) == 0 || std::popcount(table.qubits | qubits) <= settings_.tableQubits;
      if (fits && (best == nullptr || growth(table) < growth(*best))) best = &table;
    }
    if (best == nullptr) best = &addTable(stage);
    best->qubits |= qubits;
    best->terms.push_back(phase.gate);
    phase.done = true;
  }

  void placePhaseIfFree(Stage& stage, Node& phase) const {
    const auto covers = [&](const PhaseTable& table) { return isSubset(phase.qubits, table.qubits); };
    if (std::any_of(stage.tables.begin(), stage.tables.end(), covers)) placePhase(stage, phase);
  }

  void payOwedFactor() {
    Stage* payer = nullptr;
    for (Step& step : steps_) {
      Stage* stage = std::get_if<Stage>(&step);
      if (stage != nullptr && (payer == nullptr || payer->tables.empty() || !stage->tables.empty())) payer = stage;
    }
    if (payer->tables.empty()) addTable(*payer);
    payer->tables.front().factor *= owedFactor_;
  }

  std::vector<Node*> waiting_;
  const StageSettings& settings_;
  Mask lanes_;
  Frontier frontier_;
  std::vector<Step> steps_;
  /// The cosines of the shears so far that no table has taken yet.
  double owedFactor_ = 1;
};

}  // namespace

std::vector<Step> packSteps(std::span<Node* const> nodes, const StageSettings& settings) {
  return StepPacker(nodes, settings).pack();
}

}  // namespace ketwork::statevector
