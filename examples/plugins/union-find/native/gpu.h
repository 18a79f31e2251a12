#pragma once

#include <string>

#include "graph.h"

namespace union_find {

/// Why no GPU can be used; empty if one can.
std::string gpuRefusal();

/// For each of `count` shots, the observables that its correction flips. Throws CUDA's reason if the GPU fails.
std::vector<uint32_t> predictOnGpu(const Graph& graph, const std::vector<uint8_t>& shots, size_t count);

}  // namespace union_find
