#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "common/progress.h"

namespace ketwork::realtime {

/// A ring in shared memory, pinned so that kernels can use it in place. It is opaque outside packet_sum.cu.
class PinnedRing;

/// Throws unless the words are a ring. Nothing reads them on the host afterwards.
std::shared_ptr<PinnedRing> pinRing(std::span<int32_t> words);

/// Runs one resident kernel, which answers every `packetsPerReply` packets with their word-by-word sum.
void sumPackets(const PinnedRing& incoming, const PinnedRing& outgoing, uint32_t packetsPerReply, uint32_t replies,
                Progress& progress);

}  // namespace ketwork::realtime
