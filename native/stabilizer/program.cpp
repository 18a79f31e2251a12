#include "stabilizer/program.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/error.h"

namespace ketwork::stabilizer {
namespace {

constexpr size_t kWordsPerInstruction = 8;
constexpr double kMaxSteps = 0x1p53;

void requireWellFormed(bool holds) {
  requireArgument(holds, "The stabilizer program is malformed.");
}

bool anticommute(PauliCode left, PauliCode right) {
  const PauliCode exchanged = (right & 5) << 1 | (right & 10) >> 1;
  return std::popcount(left & exchanged) % 2 == 1;
}

/// The images of a Clifford gate commute as the generators do.
bool isClifford(uint32_t gate, int numGenerators) {
  for (int first = 0; first < numGenerators; ++first) {
    if (imageOf(gate, first) >> numGenerators != 0) return false;
    for (int second = 0; second < first; ++second) {
      if (anticommute(imageOf(gate, first), imageOf(gate, second)) != (first / 2 == second / 2)) return false;
    }
  }
  return gate >> (5 * numGenerators) == 0;
}

/// How many chances the instruction takes as its arguments.
uint32_t numChances(Op op) {
  switch (op) {
    case Op::measure:
    case Op::measureReset:
    case Op::correlated:
      return 1;
    case Op::noise1:
      return 3;
    case Op::heralded:
      return 4;
    case Op::noise2:
      return 15;
    default:
      return 0;
  }
}

bool hasDistinctQubits(Targets product) {
  if (product.size() == 1) return true;
  std::vector<uint32_t> qubits;
  for (const Target factor : product) qubits.push_back(factor.index());
  std::sort(qubits.begin(), qubits.end());
  return std::adjacent_find(qubits.begin(), qubits.end()) == qubits.end();
}

void addRepeats(Totals& now, const Totals& atStart, uint64_t count, int line) {
  if (static_cast<double>(now.steps - atStart.steps) * static_cast<double>(count) + now.steps > kMaxSteps) {
    throw Error("LIMIT_EXCEEDED", "This loop unrolls to over 2^53 steps. Lower its count.", line);
  }
  now.measurements += (now.measurements - atStart.measurements) * (count - 1);
  now.detectors += (now.detectors - atStart.detectors) * (count - 1);
  now.steps += (now.steps - atStart.steps) * (count - 1);
}

}  // namespace

double gapScaleOf(double chance) {
  return std::min(-1 / std::log1p(-std::min(chance, 1.0)), 1e300);
}

Program::Program(std::span<const uint32_t> words, std::span<const uint32_t> targets, std::vector<double> arguments)
    : arguments_(std::move(arguments)), thresholds_(arguments_.size()) {
  requireWellFormed(words.size() % kWordsPerInstruction == 0);
  targets_.reserve(targets.size());
  for (const uint32_t bits : targets) targets_.push_back({bits});
  instructions_.reserve(words.size() / kWordsPerInstruction);
  for (size_t start = 0; start < words.size(); start += kWordsPerInstruction) {
    const auto word = words.subspan(start);
    requireWellFormed(word[0] <= static_cast<uint32_t>(Op::end));
    Instruction instruction{
        static_cast<Op>(word[0]), word[1], word[2], word[3], word[4], word[5], word[6], word[7], 0, 0, 0, 0};
    checkShape(instruction);
    prepareNoise(instruction);
    instructions_.push_back(instruction);
  }
  link();
}

void Program::checkShape(Instruction& instruction) const {
  requireWellFormed(uint64_t{instruction.firstTarget} + instruction.numTargets <= targets_.size() &&
                    uint64_t{instruction.firstArgument} + instruction.numArguments <= arguments_.size());
  const Op op = instruction.op;
  const Targets own = targets(instruction);
  if (op == Op::gate1 || op == Op::gate2) requireWellFormed(isClifford(instruction.detail, op == Op::gate1 ? 2 : 4));
  if (op == Op::gate2 || op == Op::noise2 || op == Op::feedback) requireWellFormed(own.size() % 2 == 0);
  if (op == Op::gate2 || op == Op::noise2) {
    for (size_t at = 0; at < own.size(); at += 2) requireWellFormed(own[at].index() != own[at + 1].index());
  }
  if (op == Op::measure || op == Op::rotate) {
    requireWellFormed(own.empty() || !own.back().isJoined());
    forEachProduct(own, [&](Targets product) {
      requireWellFormed(hasDistinctQubits(product));
      if (op == Op::measure) ++instruction.numResults;
    });
  }
  if (op == Op::measureReset || op == Op::heralded) instruction.numResults = instruction.numTargets;
  if (op == Op::observable) requireWellFormed(instruction.detail < kMaxObservables);
  if (op == Op::repeat) {
    requireWellFormed(instruction.numArguments == 1);
    const double count = arguments(instruction)[0];
    requireWellFormed(count >= 1 && count <= kMaxSteps);
  }
}

void Program::prepareNoise(Instruction& instruction) {
  if (numChances(instruction.op) == 0) return;
  requireWellFormed(instruction.numArguments == numChances(instruction.op));
  const std::span<const double> chances = arguments(instruction);
  for (const double chance : chances) requireWellFormed(chance >= 0 && chance <= 1);
  instruction.chance = std::accumulate(chances.begin(), chances.end(), 0.0);
  if (instruction.chance == 0) return;
  instruction.gapScale = gapScaleOf(instruction.chance);
  double below = 0;
  for (size_t index = 0; index < chances.size(); ++index) {
    below += chances[index];
    thresholds_[instruction.firstArgument + index] = std::llround(below / instruction.chance * 0x1p32);
  }
}

void Program::checkTargets(const Instruction& instruction, uint64_t measurementsBefore) {
  const Op op = instruction.op;
  const Targets own = targets(instruction);
  for (size_t at = 0; at < own.size(); ++at) {
    const Target target = own[at];
    const bool needsRecord = op == Op::detector || (op == Op::feedback && at % 2 == 0);
    requireWellFormed(op == Op::observable || target.isRecord() == needsRecord);
    if (target.isRecord()) {
      requireWellFormed(target.index() >= 1 && target.index() <= measurementsBefore);
      longestLookback_ = std::max(longestLookback_, target.index());
    } else {
      requireWellFormed(target.index() < kMaxQubits);
      numQubits_ = std::max(numQubits_, target.index() + 1);
    }
    if (op == Op::reset || op == Op::measureReset) requireWellFormed(target.letter() != 0 && !target.isJoined());
  }
}

void Program::link() {
  std::vector<std::pair<uint32_t, Totals>> openLoops;
  for (uint32_t index = 0; index < instructions_.size(); ++index) {
    Instruction& instruction = instructions_[index];
    checkTargets(instruction, totals_.measurements);
    longestLookback_ = std::max(longestLookback_, instruction.numResults);
    totals_.measurements += instruction.numResults;
    totals_.steps += 1 + instruction.numTargets;
    if (instruction.op == Op::detector) ++totals_.detectors;
    if (instruction.op == Op::observable) numObservables_ = std::max(numObservables_, instruction.detail + 1);
    if (instruction.op == Op::repeat) openLoops.emplace_back(index, totals_);
    requireWellFormed(openLoops.size() <= kMaxNesting);
    if (instruction.op != Op::end) continue;

    requireWellFormed(!openLoops.empty());
    const auto [start, atStart] = openLoops.back();
    openLoops.pop_back();
    Instruction& repeat = instructions_[start];
    instruction.partner = start;
    repeat.partner = index;
    addRepeats(totals_, atStart, repeatCount(repeat), static_cast<int>(repeat.line));
  }
  requireWellFormed(openLoops.empty());
}

ProgramView Program::view() const {
  return {instructions_.data(),
          targets_.data(),
          arguments_.data(),
          thresholds_.data(),
          static_cast<uint32_t>(instructions_.size()),
          numQubits_,
          numObservables_,
          std::bit_ceil(longestLookback_)};
}

void Program::requireWalkable() const {
  if (totals_.steps <= kMaxWalkedSteps) return;
  throw Error("LIMIT_EXCEEDED", "The circuit unrolls to " + std::to_string(totals_.steps) +
                                    " steps, and a simulation takes at most 2^32. Lower its REPEAT counts.");
}

}  // namespace ketwork::stabilizer
