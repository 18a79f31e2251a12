#include "stabilizer/analysis/noise_collector.h"

#include <cmath>
#include <optional>

#include "common/error.h"

namespace ketwork::stabilizer {
namespace {

/// The independent X, Z and Y errors that equal a one-qubit channel, if there are any. The channel shrinks the Pauli P
/// by 1 - 2 (the chance of the other two), and that must be the product of 1 - 2 q over those two.
std::optional<CaseChances> independentPaulis(CaseChances disjoint) {
  constexpr double kRounding = 1e-14;
  disjoint[0] = std::max(0.0, 1 - disjoint[1] - disjoint[2] - disjoint[3]);
  // A Pauli that is likelier than the identity is applied for certain, and then undone by chance.
  const size_t likeliest = std::max_element(disjoint.begin(), disjoint.begin() + 4) - disjoint.begin();
  std::array<double, 4> logShrink{};
  for (size_t pauli = 1; pauli < 4; ++pauli) {
    const double others = disjoint[(pauli % 3 + 1) ^ likeliest] + disjoint[((pauli + 1) % 3 + 1) ^ likeliest];
    if (others > 0.5) return std::nullopt;
    logShrink[pauli] = std::max(std::log1p(-2 * others), -1000.0);
  }
  CaseChances independent{};
  const double logAll = (logShrink[1] + logShrink[2] + logShrink[3]) / 2;
  for (size_t pauli = 1; pauli < 4; ++pauli) {
    const double chance = -std::expm1(logAll - logShrink[pauli]) / 2;
    if (chance < -kRounding) return std::nullopt;
    const double cleaned = chance < kRounding * -logAll && chance < kRounding ? 0 : chance;
    independent[pauli] = pauli == likeliest ? 1 - cleaned : cleaned;
  }
  return independent;
}

}  // namespace

void NoiseCollector::collect(size_t index, Tracker& tracker, ErrorTable& errors) {
  const Instruction& instruction = program_.instructions()[index];
  if (instruction.op == Op::correlated) return collectChain(index, tracker, errors);
  if (instruction.chance == 0) return;
  if (instruction.op == Op::measure || instruction.op == Op::measureReset) {
    for (uint32_t lookback = 1; lookback <= instruction.numResults; ++lookback) {
      errors.add(tracker.ofRecord(lookback), instruction.chance, instruction.tag, instruction.line);
    }
    return;
  }
  collectChannel(instruction, tracker, errors);
}

NoiseCollector::Channel NoiseCollector::channelOf(const Instruction& instruction) const {
  const std::span<const double> given = program_.arguments(instruction);
  CaseChances chances{};
  // The herald is the third generator.
  std::ranges::copy(given, chances.begin() + (instruction.op == Op::heralded ? 4 : 1));
  if (std::ranges::count(given, 0.0) + 1 == std::ssize(given)) return {chances, false};
  if (instruction.op == Op::noise1) {
    if (const auto independent = independentPaulis(chances)) return {*independent, false};
  }
  const bool isDepolarizing = instruction.detail == static_cast<uint32_t>(NoiseForm::depolarizing);
  if (instruction.op == Op::noise2 && isDepolarizing && given[0] <= 1.0 / 16) {
    // Each Pauli anticommutes with 8 of the 15, and shrinks by 1 - 16 p / 15.
    chances.fill(-std::expm1(std::log1p(-16 * given[0]) / 8) / 2);
    return {chances, false};
  }
  requireApproximation(instruction);
  return {chances, true};
}

void NoiseCollector::collectChannel(const Instruction& instruction, const Tracker& tracker, ErrorTable& errors) {
  const Channel channel = channelOf(instruction);
  const Targets targets = program_.targets(instruction);
  const size_t arity = instruction.op == Op::noise2 ? 2 : 1;
  const bool splits = options_.decompose && instruction.detail != static_cast<uint32_t>(NoiseForm::singlePauli);
  for (size_t at = 0; at < targets.size(); at += arity) {
    const Flags x = tracker.ofRow(targets[at].xRow());
    const Flags z = tracker.ofRow(targets[at].zRow());
    if (instruction.op == Op::noise1) {
      cases_.load({x, z});
    } else if (instruction.op == Op::heralded) {
      cases_.load({x, z, tracker.ofRecord(targets.size() - at)});
    } else {
      cases_.load({x, z, tracker.ofRow(targets[at + 1].xRow()), tracker.ofRow(targets[at + 1].zRow())});
    }
    CaseChances chances = channel.chances;
    if (channel.isDisjoint) cases_.mergeAlike(chances);
    if (splits) cases_.findParts();
    for (uint32_t index = 1; index < cases_.size(); ++index) {
      const Flags flags = splits ? cases_.decomposed(index) : cases_.symptom(index);
      errors.add(flags, std::min(chances[index], 1.0), instruction.tag, instruction.line);
    }
  }
}

// A chain is taken whole when the backward walk meets its last member.
void NoiseCollector::collectChain(size_t last, Tracker& tracker, ErrorTable& errors) {
  const std::vector<Instruction>& instructions = program_.instructions();
  const auto isElse = [&](size_t index) {
    return index < instructions.size() && instructions[index].op == Op::correlated && instructions[index].detail != 0;
  };
  if (isElse(last + 1)) return;
  size_t first = last;
  for (; isElse(first); --first) {
    if (first == 0 || instructions[first - 1].op != Op::correlated) {
      throw Error("INVALID_ARGUMENT", "ELSE_CORRELATED_ERROR must come straight after E, or after another of its kind.",
                  static_cast<int>(instructions[first].line));
    }
    requireApproximation(instructions[first]);
  }
  double noneYet = 1;
  for (size_t index = first; index <= last; ++index) {
    const Instruction& member = instructions[index];
    tracker.ofProduct(program_.targets(member), symptom_);
    errors.add(symptom_, noneYet * member.chance, member.tag, member.line);
    noneYet *= 1 - member.chance;
  }
}

void NoiseCollector::requireApproximation(const Instruction& instruction) const {
  if (options_.approximateDisjoint) return;
  throw Error(
      "UNSUPPORTED",
      "This channel has disjoint cases, and an error model holds only independent errors. Set "
      "approximateDisjoint (--approximate-disjoint) to treat them as independent, which is close for rare ones.",
      static_cast<int>(instruction.line));
}

}  // namespace ketwork::stabilizer
