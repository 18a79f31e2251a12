#include "paths/network.h"

namespace ketwork::paths {

double Network::logSize(const Modes& modes) const {
  double size = 0;
  for (const Mode mode : modes) size += logExtents[mode];
  return size;
}

std::vector<uint32_t> Network::holderCounts() const {
  std::vector<uint32_t> counts(logExtents.size());
  for (const Modes& modes : inputs) {
    for (const Mode mode : modes) counts[mode]++;
  }
  for (const Mode mode : output) counts[mode]++;
  return counts;
}

std::vector<std::vector<Node>> Network::holders() const {
  std::vector<std::vector<Node>> lists(logExtents.size());
  for (Node operand = 0; operand < inputs.size(); operand++) {
    for (const Mode mode : inputs[operand]) lists[mode].push_back(operand);
  }
  return lists;
}

Network Network::slice(const std::vector<Mode>& sliced) const {
  Network result = *this;
  for (const Mode mode : sliced) result.logExtents[mode] = 0;
  return result;
}

}  // namespace ketwork::paths
