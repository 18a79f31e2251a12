#pragma once

#include <cstddef>
#include <span>

#include "common/memory.h"

namespace ketwork {

/// Gives memory to stretches of a buffer that are about to be written for the first time. Stretch `n` is the
/// `kHugePage` bytes from `n * kHugePage` on. The contents do not change.
///
/// A huge page usually comes several times faster than its worth of small ones. But it comes far slower if the system
/// must compact memory for it, or if a virtual machine has lent it back to its host. So this times both as it goes.
void populate(const ZeroedBuffer& buffer, std::span<const size_t> stretches);

}  // namespace ketwork
