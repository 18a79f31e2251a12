#pragma once

// What the CPU addon and the CUDA addon both need in order to offer a decoder.

#include <memory>

#include "common/binding/exports.h"
#include "decoders/bp/bp_decoder.h"

namespace ketwork::decoders {

/// From a `SparseBinaryMatrix`.
SparseColumns readMatrix(const binding::Value& matrix);

/// From `{ checks, observables, priors }`.
Problem readProblem(const binding::Value& problem);

/// From the `BpSettings` of native/decoders/loader.ts.
BpLimits readBpLimits(const binding::Value& settings);

/// From `(problem, settings)`.
Napi::Value createBp(const binding::Arguments& arguments, BpDecoder::EngineFactory makeEngine);

Napi::Value wrapDecoder(Napi::Env env, std::shared_ptr<const Decoder> decoder);

/// The `DecoderFunctions` of native/decoders/loader.ts, but for `createBp`.
void exportDecoding(binding::Exports& exports);

}  // namespace ketwork::decoders
