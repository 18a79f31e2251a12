#include "dynamics/scheme.h"

namespace ketwork::dynamics {
namespace {

constexpr int64_t kMaxStates = 1024;
constexpr int64_t kMaxSources = int64_t{1} << 24;

}  // namespace

Scheme::Scheme(CodeReader reader)
    : numStates_(reader.integer(1, kMaxStates)),
      result_(readState(reader)),
      numSources_(reader.integer(0, kMaxSources)) {
  stages_.resize(reader.count());
  for (Stage& stage : stages_) {
    stage = {readState(reader), reader.next() != 0, readState(reader),
             readState(reader), readState(reader),  readSlopes(reader)};
    requireArgument(stage.slope != stage.input && (stage.slopes.empty() || stage.out != stage.input),
                    "A stage cannot write to the state that it reads.");
  }
  errors_.resize(reader.integer(0, kMaxErrors));
  for (std::vector<Slope>& error : errors_) error = readSlopes(reader);
  slots_.resize(reader.count());
  for (std::vector<size_t>& factors : slots_) {
    factors.resize(reader.count());
    for (size_t& factor : factors) factor = reader.integer(0, 2 * static_cast<int64_t>(numSources_) - 1);
  }
  coefficients_.resize(2 * slots_.size());
}

size_t Scheme::readState(CodeReader& reader) const {
  return reader.integer(0, static_cast<int64_t>(numStates_) - 1);
}

std::vector<Scheme::Slope> Scheme::readSlopes(CodeReader& reader) const {
  std::vector<Slope> slopes(reader.integer(0, kMaxSummands - 1));
  for (Slope& slope : slopes) slope = {readState(reader), reader.next()};
  return slopes;
}

const double* Scheme::coefficientsOf(size_t stage, const Attempt& attempt) {
  const double* sources = attempt.sources + 2 * numSources_ * stage;
  for (size_t slot = 0; slot < slots_.size(); ++slot) {
    Complex product{stages_[stage].isPower ? attempt.length : 1, 0};
    for (const size_t factor : slots_[slot]) {
      const double* source = sources + factor / 2 * 2;
      product = product * Complex{source[0], factor % 2 == 0 ? source[1] : -source[1]};
    }
    coefficients_[2 * slot] = product.re;
    coefficients_[2 * slot + 1] = product.im;
  }
  return coefficients_.data();
}

size_t Scheme::weigh(std::span<const Slope> slopes, const Attempt& attempt, Summand* summands) {
  for (const Slope& slope : slopes) *summands++ = {attempt.states[slope.state], attempt.length * slope.weight};
  return slopes.size();
}

SquaredErrors Scheme::run(Device& device, const Attempt& attempt, const Progress& progress) {
  requireArgument(attempt.action.numSlots == slots_.size(), "A scheme needs an action with its number of slots.");
  const auto states = attempt.states;
  Summand errorSummands[kMaxErrors][kMaxSummands];
  std::span<const Summand> errors[kMaxErrors];
  for (size_t n = 0; n < errors_.size(); ++n) {
    errors[n] = {errorSummands[n], weigh(errors_[n], attempt, errorSummands[n])};
  }

  Summand summands[kMaxSummands];
  Sequel sequel{.scale = {states[0], states[result_], attempt.rtol, attempt.atol}};
  SquaredErrors squares{};
  for (size_t n = 0; n < stages_.size(); ++n) {
    progress.throwIfCancelled();
    const Stage& stage = stages_[n];
    sequel.out = stage.slopes.empty() ? nullptr : states[stage.out];
    summands[0] = {states[stage.base], 1};
    sequel.summands = {summands, 1 + weigh(stage.slopes, attempt, summands + 1)};
    if (n + 1 == stages_.size()) sequel.errors = {errors, errors_.size()};
    squares = n == 0 && attempt.knowsFirstSlope
                  ? device.follow(sequel)
                  : device.applyThen(states[stage.slope], attempt.action, coefficientsOf(n, attempt),
                                     states[stage.input], sequel);
  }
  return squares;
}

}  // namespace ketwork::dynamics
