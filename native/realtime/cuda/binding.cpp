#include "realtime/binding/exports.h"
#include "realtime/cuda/packet_sum.h"

namespace ketwork::realtime {

void exportRingKernels(binding::Exports exports) {
  exports.task("sumPackets", [](const binding::Arguments& arguments) {
    const auto packetsPerReply = static_cast<uint32_t>(arguments.at(2, "packetsPerReply").integer(1, UINT32_MAX));
    const auto replies = static_cast<uint32_t>(arguments.at(3, "replies").integer(1, UINT32_MAX));
    const std::shared_ptr<PinnedRing> incoming = pinRing(arguments.at(0, "incoming").view<int32_t>());
    const std::shared_ptr<PinnedRing> outgoing = pinRing(arguments.at(1, "outgoing").view<int32_t>());
    return binding::makeTask(
        [=](Progress& progress) { sumPackets(*incoming, *outgoing, packetsPerReply, replies, progress); });
  });
}

}  // namespace ketwork::realtime
