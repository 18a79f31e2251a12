#include "dynamics/workspace.h"

#include <cmath>

namespace ketwork::dynamics {
namespace {

enum class Command { combine, apply, dot, error, trace, discard, step };

constexpr CodeReader::Refusals kRefusals{"A command is cut short.", "A command has a number out of range."};

}  // namespace

void Workspace::write(double vector, std::span<const double> interleaved) {
  requireArgument(interleaved.size() == layout_.interleavedSize(), "The data does not have the state's size.");
  device_->write(vectors_.at(vector), interleaved);
}

void Workspace::read(double vector, std::span<double> interleaved) {
  device_->read(vectors_.at(vector), interleaved);
}

size_t Workspace::compile(KroneckerSum sum) {
  const uint32_t numSlots = sum.numSlots;
  std::unique_ptr<Action> action = device_->compile(std::move(sum));
  action->numSlots = numSlots;
  return actions_.add(std::move(action));
}

size_t Workspace::compileScheme(std::span<const double> code) {
  return schemes_.add(std::make_unique<Scheme>(CodeReader(code, kRefusals)));
}

std::span<const Summand> Workspace::readSummands(CodeReader& reader) {
  const size_t count = reader.integer(0, kMaxSummands);
  const double* pairs = reader.take(2 * count);
  for (size_t n = 0; n < count; ++n) summands_[n] = {vectors_.at(pairs[2 * n]).data, pairs[2 * n + 1]};
  return {summands_, count};
}

void Workspace::reportError(double squaredError) {
  const double reals = static_cast<double>(layout_.planes()) * layout_.rows * layout_.columns;
  results_.push_back(std::sqrt(squaredError / reals));
}

void Workspace::runStep(CodeReader& reader, const Progress& progress) {
  Scheme& scheme = schemes_.at(reader.next());
  Action& action = actions_.at(reader.next());
  Attempt attempt{{}, action, nullptr, reader.next(), reader.next() != 0, reader.next(), reader.next()};
  stepStates_.resize(scheme.numStates());
  for (void*& state : stepStates_) state = vectors_.at(reader.next()).data;
  attempt.states = stepStates_;
  attempt.sources = reader.take(scheme.sourcesSize());
  const SquaredErrors squares = scheme.run(*device_, attempt, progress);
  for (size_t n = 0; n < scheme.numErrors(); ++n) reportError(squares[n]);
}

void Workspace::runCommand(CodeReader& reader, const Progress& progress) {
  const auto vector = [&] { return vectors_.at(reader.next()).data; };
  const auto report = [&](Complex value) {
    results_.push_back(value.re);
    results_.push_back(value.im);
  };
  switch (static_cast<Command>(reader.integer(0, static_cast<int>(Command::step)))) {
    case Command::combine: {
      void* out = vector();
      return device_->combine(out, readSummands(reader));
    }
    case Command::apply: {
      void* out = vector();
      const void* in = vector();
      requireArgument(out != in,
                      "An operator cannot write to the state that it reads. Give it another for its output.");
      const bool accumulates = reader.next() != 0;
      Action& action = actions_.at(reader.next());
      return device_->apply(out, action, reader.take(2 * action.numSlots), in, accumulates);
    }
    case Command::dot: {
      const void* left = vector();
      return report(device_->dot(left, vector()));
    }
    case Command::error: {
      const ErrorScale scale{vector(), vector(), reader.next(), reader.next()};
      return reportError(device_->squaredError(readSummands(reader), scale));
    }
    case Command::trace: {
      requireArgument(layout_.rows <= layout_.columns, "A state with more rows than columns has no trace.");
      const void* in = vector();
      Action& action = actions_.at(reader.next());
      return report(device_->trace(action, reader.take(2 * action.numSlots), in));
    }
    case Command::discard:
      device_->finish();
      return actions_.release(reader.next());
    case Command::step:
      return runStep(reader, progress);
  }
}

const std::vector<double>& Workspace::run(std::span<const double> commands, const Progress& progress) {
  results_.clear();
  for (CodeReader reader(commands, kRefusals); !reader.isAtEnd();) {
    progress.throwIfCancelled();
    runCommand(reader, progress);
  }
  device_->finish();
  return results_;
}

}  // namespace ketwork::dynamics
