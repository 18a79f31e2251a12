#include "mps/schedule.h"

#include <algorithm>
#include <optional>

namespace ketwork::mps {
namespace {

/// A matrix on one site as one on a pair: `before` and `after` are the levels of the other site, or 1.
Matrix widened(const Matrix& matrix, size_t before, size_t after) {
  const size_t levels = matrix.rows();
  Matrix result(before * levels * after, before * levels * after);
  for (size_t row = 0; row < result.rows(); ++row) {
    const size_t level = row / after % levels;
    for (size_t other = 0; other < levels; ++other) {
      result(row, row - level * after + other * after) = matrix(level, other);
    }
  }
  return result;
}

class Fuser {
 public:
  explicit Fuser(std::span<const size_t> dimensions) : dimensions_(dimensions), latest_(dimensions.size(), kNone) {}

  void add(Gate gate) {
    std::vector<size_t> sites = gate.sites();
    if (!isSmall(gate, sites)) {
      push({std::move(sites), {}, std::move(gate)});
      return;
    }
    Block block{std::move(sites), toMatrix(gate, dimensions_), std::nullopt};
    Block* earlier = latestSmall(block.sites.front());
    if (earlier != nullptr && earlier == latestSmall(block.sites.back())) {
      earlier->matrix = times(onSitesOf(block, *earlier).view(), earlier->matrix.view(), {});
      return;
    }
    for (const size_t site : block.sites) {
      earlier = latestSmall(site);
      if (earlier == nullptr || earlier->sites.size() > 1) continue;
      block.matrix = times(block.matrix.view(), onSitesOf(*earlier, block).view(), {});
      earlier->sites.clear();
    }
    push(std::move(block));
  }

  std::vector<Gate> finish() {
    std::vector<Gate> gates;
    for (Block& block : blocks_) {
      if (block.large) {
        gates.push_back(std::move(*block.large));
      } else if (!block.sites.empty()) {
        gates.push_back({Gate::Form::matrix, std::move(block.sites), {}, std::move(block.matrix.elements())});
      }
    }
    return gates;
  }

 private:
  /// A product of small gates, or one large gate. A block that has joined a later one has no sites.
  struct Block {
    std::vector<size_t> sites;
    Matrix matrix;
    std::optional<Gate> large;
  };

  static constexpr size_t kNone = SIZE_MAX;

  bool isSmall(const Gate& gate, const std::vector<size_t>& sites) const {
    if (gate.form == Gate::Form::preparation || sites.size() > 2) return false;
    return dimensions_[sites[0]] * (sites.size() == 2 ? dimensions_[sites[1]] : 1) <= kLargestPair;
  }

  Block* latestSmall(size_t site) {
    return latest_[site] == kNone || blocks_[latest_[site]].large ? nullptr : &blocks_[latest_[site]];
  }

  Matrix onSitesOf(const Block& part, const Block& whole) const {
    if (part.sites == whole.sites) return part.matrix;
    if (part.sites[0] == whole.sites[0]) return widened(part.matrix, 1, dimensions_[whole.sites[1]]);
    return widened(part.matrix, dimensions_[whole.sites[0]], 1);
  }

  void push(Block block) {
    for (const size_t site : block.sites) latest_[site] = blocks_.size();
    blocks_.push_back(std::move(block));
  }

  std::span<const size_t> dimensions_;
  std::vector<Block> blocks_;
  /// For each site, the last block that acts on it.
  std::vector<size_t> latest_;
};

}  // namespace

std::vector<Gate> fuse(std::vector<Gate> gates, std::span<const size_t> dimensions) {
  if (gates.size() < 2) return gates;
  Fuser fuser(dimensions);
  for (Gate& gate : gates) fuser.add(std::move(gate));
  return fuser.finish();
}

std::vector<std::vector<const Gate*>> layersOf(std::span<const Gate> gates, size_t numSites) {
  std::vector<std::vector<const Gate*>> layers;
  std::vector<size_t> firstFree(numSites);
  for (const Gate& gate : gates) {
    const std::vector<size_t> sites = gate.sites();
    const std::span<size_t> reach(&firstFree[sites.front()], sites.back() + 1 - sites.front());
    const size_t layer = *std::max_element(reach.begin(), reach.end());
    if (layer == layers.size()) layers.emplace_back();
    layers[layer].push_back(&gate);
    std::fill(reach.begin(), reach.end(), layer + 1);
  }
  return layers;
}

}  // namespace ketwork::mps
