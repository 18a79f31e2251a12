#pragma once

// Turns JavaScript's values into the engine's, checking all that the engine relies on.

#include <vector>

#include "common/binding/value.h"
#include "mps/readout.h"

namespace ketwork::mps {

constexpr size_t kMostSites = 1 << 20;
constexpr size_t kMostLevels = 1 << 12;

std::vector<size_t> readDimensions(const binding::Value& value);

/// A level for each site.
std::vector<size_t> readLevels(const binding::Value& value, std::span<const size_t> dimensions);

/// Distinct sites of the chain.
std::vector<size_t> readSiteList(const binding::Value& value, const Chain& chain);

Complex readComplex(const binding::Value& value);
Truncation readTruncation(const binding::Value& value);

/// A list of `{ left, levels, right, data }` whose bonds match, and are 1 at the ends.
std::vector<Site> readSites(const binding::Value& value, size_t mostLevels);

Mpo readMpo(const binding::Value& first, const binding::Value& sites, const Chain& chain);

/// `{ code, numbers }`; see native/mps/encode.ts.
std::vector<Gate> readGates(const binding::Value& value, const Chain& chain);

/// `{ matrices, offsets, modes, choices }`; see `Products` in core/tensornet/mps/engine.ts.
Products readProducts(const binding::Value& value, const Chain& chain);

}  // namespace ketwork::mps
