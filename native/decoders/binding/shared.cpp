#include "decoders/binding/shared.h"

#include <algorithm>
#include <array>
#include <functional>
#include <string>
#include <utility>

#include "common/binding/handle.h"
#include "common/random.h"
#include "common/rounding.h"

namespace ketwork::decoders {
namespace {

using DecoderHandle = binding::Handle<const Decoder>;

constexpr int64_t kMostRows = 1 << 26;

uint32_t readCount(const binding::Value& settings, const char* name, int64_t lowest = 1) {
  return settings.field(name).integer(lowest, INT32_MAX);
}

Napi::Value toAnswers(Napi::Env env, const Batch& batch) {
  if (!batch.isDetailed) return binding::toTypedArray(env, batch.predictions);
  Napi::Object answers = Napi::Object::New(env);
  answers["converged"] = binding::toTypedArray(env, batch.converged);
  answers["corrections"] = binding::toTypedArray(env, batch.corrections);
  answers["weights"] = binding::toTypedArray(env, batch.weights);
  if (batch.iterations.empty()) return answers;
  answers["iterations"] = binding::toTypedArray(env, batch.iterations);
  answers["posteriors"] = binding::toTypedArray(env, batch.posteriors);
  return answers;
}

Batch readBatch(const Decoder& decoder, size_t shots, const binding::Value& syndromes, bool isDetailed) {
  Batch batch;
  batch.shots = shots;
  batch.syndromes = syndromes.copy<uint8_t>();
  batch.isDetailed = isDetailed;
  requireArgument(batch.syndromes.size() == shots * bytesForBits(decoder.problem().checks().rows),
                  "The syndromes do not have the size of that many shots.");
  return batch;
}

template <typename T>
void fill(const binding::Value& target, std::span<const T> values) {
  const std::span<T> view = target.view<T>();
  if (view.size() != values.size()) target.refuse("an array of length " + std::to_string(values.size()));
  std::copy(values.begin(), values.end(), view.begin());
}

/// Writes into the caller's arrays, because making objects here would take longer than matching a quiet shot does.
Napi::Value decodeOne(const binding::Arguments& arguments) {
  const std::shared_ptr<const Decoder> decoder = DecoderHandle::from(arguments.at(0, "decoder")).share();
  Batch batch = readBatch(*decoder, 1, arguments.at(1, "syndrome"), true);
  Progress progress;
  decoder->decode(batch, progress);
  const double iterations = batch.iterations.empty() ? 0 : batch.iterations[0];
  fill<double>(arguments.at(2, "summary"),
               std::array{static_cast<double>(batch.converged[0]), batch.weights[0], iterations});
  fill<uint8_t>(arguments.at(3, "correction"), batch.corrections);
  if (!batch.iterations.empty()) fill<double>(arguments.at(4, "posteriors"), batch.posteriors);
  return arguments.env().Undefined();
}

binding::Task prepareBatch(const binding::Arguments& arguments, bool isDetailed) {
  const std::shared_ptr<const Decoder> decoder = DecoderHandle::from(arguments.at(0, "decoder")).share();
  const size_t shots = arguments.at(1, "shots").integer(0, UINT32_MAX);
  Batch batch = readBatch(*decoder, shots, arguments.at(2, "syndromes"), isDetailed);
  auto work = [decoder, batch = std::move(batch)](Progress& progress) mutable {
    decoder->decode(batch, progress);
    return std::move(batch);
  };
  return binding::makeTask(std::move(work), toAnswers);
}

BpSettings readBpSettings(const binding::Value& given) {
  BpSettings settings;
  settings.isSumProduct = given.field("isSumProduct").boolean();
  settings.isSingle = given.field("isSingle").boolean();
  settings.scale = given.field("scale").number();
  Schedule& schedule = settings.schedule;
  schedule.firstLegIterations = readCount(given, "iterations");
  const binding::Value relay = given.field("relay");
  if (relay.isUndefined()) return settings;

  requireArgument(!settings.isSumProduct, "A relay runs on min-sum.");
  schedule.hasMemory = true;
  schedule.legIterations = readCount(relay, "legIterations");
  schedule.legs = readCount(relay, "legs");
  schedule.solutions = readCount(relay, "solutions");
  schedule.firstStrength = relay.field("firstStrength").number();
  schedule.lowestStrength = relay.field("lowestStrength").number();
  schedule.highestStrength = relay.field("highestStrength").number();
  schedule.seed = deriveSeed(relay.field("seed").seed(), 0);
  return settings;
}

OsdSettings readOsdSettings(const binding::Value& settings) {
  return {static_cast<OsdMethod>(settings.field("osdMethod").integer(0, 3)), readCount(settings, "osdOrder", 0)};
}

}  // namespace

SparseColumns readMatrix(const binding::Value& value) {
  SparseColumns matrix;
  matrix.rows = value.field("rows").integer(0, kMostRows);
  matrix.offsets = value.field("columnOffsets").copy<uint32_t>();
  matrix.indices = value.field("rowIndices").copy<uint32_t>();
  const std::vector<uint32_t>& offsets = matrix.offsets;
  requireArgument(!offsets.empty() && offsets.front() == 0 && offsets.back() == matrix.indices.size() &&
                      std::is_sorted(offsets.begin(), offsets.end()),
                  "A matrix's offsets must rise from 0 to its number of ones.");
  for (uint32_t column = 0; column < matrix.columns(); ++column) {
    const std::span<const uint32_t> rows = matrix[column];
    const bool rises = std::adjacent_find(rows.begin(), rows.end(), std::greater_equal()) == rows.end();
    requireArgument(rises && (rows.empty() || rows.back() < matrix.rows),
                    "A column's rows must rise, within the matrix.");
  }
  return matrix;
}

Problem readProblem(const binding::Value& problem) {
  return {readMatrix(problem.field("checks")), readMatrix(problem.field("observables")),
          problem.field("priors").copy<double>()};
}

BpLimits readBpLimits(const binding::Value& settings) {
  const auto read = [&](const char* name) {
    return settings.field(name).isUndefined() ? UINT32_MAX : readCount(settings, name);
  };
  return {read("threads"), read("bpShots"), read("osdShots")};
}

Napi::Value createBp(const binding::Arguments& arguments, BpDecoder::EngineFactory makeEngine) {
  const binding::Value settings = arguments.at(1, "settings");
  return wrapDecoder(arguments.env(), std::make_shared<BpDecoder>(readProblem(arguments.at(0, "problem")),
                                                                  readBpSettings(settings), readOsdSettings(settings),
                                                                  readBpLimits(settings), std::move(makeEngine)));
}

Napi::Value wrapDecoder(Napi::Env env, std::shared_ptr<const Decoder> decoder) {
  const size_t bytes = decoder->bytes();
  return DecoderHandle::wrap(env, std::move(decoder), bytes);
}

void exportDecoding(binding::Exports& exports) {
  exports.task("decode", [](const binding::Arguments& arguments) { return prepareBatch(arguments, true); });
  exports.task("predict", [](const binding::Arguments& arguments) { return prepareBatch(arguments, false); });
  exports.function("decodeOne", decodeOne);
  exports.function("dispose", binding::disposeHandle<const Decoder>);
}

}  // namespace ketwork::decoders
