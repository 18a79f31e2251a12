#include "paths/binding/exports.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "paths/finders.h"

namespace ketwork::paths {
namespace {

using binding::Value;

constexpr size_t kMaxOperands = 100'000;
constexpr size_t kMaxAxes = 2'000'000;

/// Modes of extent 1 change no cost, and are left out.
Modes readModes(std::span<const uint32_t> given, const std::vector<double>& logExtents) {
  Modes modes;
  for (const Mode mode : given) {
    requireArgument(mode < logExtents.size(), "A mode of the network has no extent.");
    if (logExtents[mode] > 0) modes.push_back(mode);
  }
  std::ranges::sort(modes);
  modes.erase(std::unique(modes.begin(), modes.end()), modes.end());
  return modes;
}

Network readNetwork(const Value& value) {
  const std::vector<uint32_t> ranks = value.field("ranks").copy<uint32_t>();
  const std::vector<uint32_t> modes = value.field("modes").copy<uint32_t>();
  Network network{{}, {}, value.field("extents").copy<double>()};
  requireArgument(!ranks.empty(), "A network needs at least one operand.");
  if (ranks.size() > kMaxOperands || std::max(modes.size(), network.logExtents.size()) > kMaxAxes) {
    throw Error("LIMIT_EXCEEDED", "A network may have 100000 operands and 2000000 axes.");
  }
  for (double& extent : network.logExtents) {
    const bool isValid = extent >= 1 && extent <= Value::kMaxSafeInteger && extent == std::floor(extent);
    requireArgument(isValid, "An extent must be a whole number from 1.");
    extent = std::log2(extent);
  }
  std::span<const uint32_t> rest = modes;
  for (const uint32_t rank : ranks) {
    requireArgument(rank <= rest.size(), "The operands have more axes than there are modes for.");
    network.inputs.push_back(readModes(rest.first(rank), network.logExtents));
    rest = rest.subspan(rank);
    if (network.logSize(network.inputs.back()) > kMaxLogSize) {
      throw Error("LIMIT_EXCEEDED", "An operand has about 1e300 elements or more. Use a smaller network.");
    }
  }
  requireArgument(rest.empty(), "The operands have fewer axes than there are modes for.");
  network.output = readModes(value.field("output").copy<uint32_t>(), network.logExtents);
  return network;
}

/// Infinity where the field is left out.
double readLimit(const Value& value) {
  if (value.isUndefined()) return kInfinity;
  if (value.number() <= 0) value.refuse("a positive number");
  return value.number();
}

Napi::Value writeSolution(Napi::Env env, const Solution& solution) {
  std::vector<uint32_t> joins;
  for (const Join& join : solution.joins) joins.insert(joins.end(), join.begin(), join.end());
  Napi::Object result = Napi::Object::New(env);
  result.Set("joins", binding::toTypedArray(env, joins));
  result.Set("sliced", binding::toTypedArray(env, solution.sliced));
  return result;
}

void exportFinder(binding::Exports& exports, const char* name, Solution (*finder)(const Problem&, const Budget&)) {
  exports.task(name, [finder](const binding::Arguments& arguments) {
    const Value given = arguments.at(0, "problem");
    const double minSlices = given.field("minSlices").integer(1, Value::kMaxSafeInteger);
    const SliceLimits limits{std::log2(std::max(readLimit(given.field("maxTensorSize")), 1.0)), std::log2(minSlices)};
    Problem problem{readNetwork(given), limits, given.field("seed").seed()};
    const double seconds = readLimit(given.field("seconds"));
    const Value trials = given.field("trials");
    const uint64_t trialCount = trials.isUndefined() ? 0 : trials.integer(1, Value::kMaxSafeInteger);
    auto work = [finder, problem = std::move(problem), seconds, trialCount](Progress& progress) {
      return findScheduled(finder, problem, Budget(seconds, trialCount, progress));
    };
    return binding::makeTask(std::move(work), writeSolution);
  });
}

}  // namespace

void exportPathFinders(binding::Exports exports) {
  exportFinder(exports, "greedy", findGreedy);
  exportFinder(exports, "optimal", findOptimal);
  exportFinder(exports, "hyper", findHyper);
}

}  // namespace ketwork::paths
