// The host deals shots to runs of 2^16 amplitudes. In each, the squared amplitudes are the leaves of a tree of sums
// with two levels, in which a node has a child for each thread of a block. Shots go down it a level at a time: a block
// scans the weights of one node's children, and its threads draw from that.
#include <algorithm>

#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "common/random.h"
#include "common/rounding.h"
#include "common/split_mix.h"
#include "statevector/cuda/bits.cuh"
#include "statevector/cuda/kernels.h"
#include "statevector/multinomial.h"

namespace ketwork::statevector::gpu {
namespace {

constexpr unsigned kChildren = 256;
static_assert(uint64_t{kChildren} * kChildren == bitAt(kDealtBlockQubits));
/// Drawing takes time for each shot. A node with more is split binomially by the host, from its children's weights.
constexpr uint64_t kMostDrawnShots = 16384;
constexpr size_t kNodesInLaunch = 16384;

/// The weights at one depth of the tree: `sums`, or without them the leaves.
template <typename Real>
struct Level {
  const Amplitude<Real>* state;
  Mask visited;
  const double* sums;
  uint64_t size;

  /// That of the calling thread's child.
  __device__ double weightUnder(uint64_t parent) const {
    const uint64_t node = parent * kChildren + threadIdx.x;
    if (node >= size) return 0;
    return sums != nullptr ? sums[node] : state[deposit(node, visited)].squaredNorm();
  }
};

struct Draw {
  uint64_t parent;
  uint64_t seed;
  uint32_t shots;
  /// Where its children's shares go. There is room for as many as can get a shot.
  uint32_t firstShare;
};

struct Share {
  uint16_t child;
  uint16_t shots;
};

template <typename Real>
__global__ void addChildren(Level<Real> level, double* sums) {
  const double sum = cuda::blockReduce(level.weightUnder(blockIdx.x));
  if (threadIdx.x == 0) sums[blockIdx.x] = sum;
}

template <typename Real>
__global__ void copyChildren(Level<Real> level, const SeededShots* __restrict__ parents, double* weights) {
  weights[cuda::globalThread()] = level.weightUnder(parents[blockIdx.x].index);
}

/// Output number `counter` of SplitMix64, in (0, 1].
__device__ double uniformAt(uint64_t seed, uint64_t counter) {
  return static_cast<double>((scramble(seed + (counter + 1) * kGoldenRatio) >> 11) + 1) * 0x1p-53;
}

template <typename Real>
__global__ void drawChildren(Level<Real> level, const Draw* __restrict__ draws, Share* shares) {
  __shared__ double ends[kChildren];
  __shared__ unsigned counts[kChildren];
  const Draw draw = draws[blockIdx.x];
  const double weight = level.weightUnder(draw.parent);
  const double end = cuda::blockScan(weight).inclusive;
  // A parallel scan rounds each sum differently. The running maximum rises only at children that have some weight.
  ends[threadIdx.x] = cuda::blockScan(weight > 0 ? end : 0, 0.0, cuda::Max{}).inclusive;
  counts[threadIdx.x] = 0;
  __syncthreads();

  for (unsigned shot = threadIdx.x; shot < draw.shots; shot += kChildren) {
    const double point = uniformAt(draw.seed, shot) * ends[kChildren - 1];
    unsigned child = 0;
    for (unsigned step = kChildren / 2; step > 0; step /= 2) child += ends[child + step - 1] < point ? step : 0;
    atomicAdd(&counts[child], 1U);
  }
  __syncthreads();

  const unsigned count = counts[threadIdx.x];
  const cuda::Scan<unsigned> places = cuda::blockScan(count > 0 ? 1U : 0U);
  Share* own = shares + draw.firstShare;
  if (count > 0) own[places.exclusive] = {static_cast<uint16_t>(threadIdx.x), static_cast<uint16_t>(count)};
  if (threadIdx.x >= places.total && threadIdx.x < draw.shots) own[threadIdx.x] = {0, 0};
}

/// A thread for each place. It adds in the order that defines the result.
template <typename Real>
__global__ void findPlaces(const Amplitude<Real>* __restrict__ state, const Place* __restrict__ places, uint64_t count,
                           uint64_t blockSize, uint64_t* indices) {
  for (uint64_t n = cuda::globalThread(); n < count; n += cuda::globalThreadCount()) {
    const Place place = places[n];
    uint64_t found = place.start;
    double sum = 0;
    for (uint64_t index = place.start; index < place.start + blockSize && sum <= place.weight; ++index) {
      const double weight = state[index].squaredNorm();
      sum += weight;
      if (weight > 0) found = index;
    }
    indices[n] = found;
  }
}

SeededShots childOf(const SeededShots& parent, uint64_t child, uint64_t shots) {
  return {parent.index * kChildren + child, shots, deriveSeed(parent.seed, child)};
}

/// Deals the shots of some nodes out to their children.
template <typename Real>
class Descent {
 public:
  Descent(Turn& turn, const Level<Real>& level) : turn_(turn), level_(level) {}

  void drawOnDevice(std::span<const SeededShots> parents, std::vector<SeededShots>& children) {
    std::vector<Draw> draws;
    uint32_t numShares = 0;
    for (const auto [parent, shots, seed] : parents) {
      draws.push_back({parent, Random(seed).bits(), static_cast<uint32_t>(shots), numShares});
      numShares += std::min(draws.back().shots, kChildren);
    }
    auto* deviceShares = turn_.allocate<Share>(numShares);
    cuda::launch(drawChildren<Real>, shapeFor(parents), turn_.stream(), level_, turn_.upload(draws), deviceShares);
    const std::vector<Share> shares = turn_.download(deviceShares, numShares);
    for (size_t n = 0; n < draws.size(); ++n) {
      const Draw& draw = draws[n];
      for (const Share share : std::span(shares).subspan(draw.firstShare, std::min(draw.shots, kChildren))) {
        if (share.shots > 0) children.push_back(childOf(parents[n], share.child, share.shots));
      }
    }
  }

  void splitOnHost(std::span<const SeededShots> parents, std::vector<SeededShots>& children) {
    auto* deviceWeights = turn_.allocate<double>(parents.size() * kChildren);
    const SeededShots* deviceParents = turn_.upload(parents);
    cuda::launch(copyChildren<Real>, shapeFor(parents), turn_.stream(), level_, deviceParents, deviceWeights);
    const std::vector<double> weights = turn_.download(deviceWeights, parents.size() * kChildren);
    for (size_t n = 0; n < parents.size(); ++n) {
      Random random(parents[n].seed);
      for (const IndexCount share : drawMultinomial({&weights[n * kChildren], kChildren}, parents[n].count, random)) {
        children.push_back(childOf(parents[n], share.index, share.count));
      }
    }
  }

 private:
  static cuda::LaunchShape shapeFor(std::span<const SeededShots> parents) {
    return {static_cast<unsigned>(parents.size()), kChildren};
  }

  Turn& turn_;
  Level<Real> level_;
};

template <typename Real>
Level<Real> levelAbove(Turn& turn, const Level<Real>& level) {
  const uint64_t size = dividedUp(level.size, kChildren);
  auto* sums = turn.allocate<double>(size);
  cuda::launch(addChildren<Real>, {static_cast<unsigned>(size), kChildren}, turn.stream(), level, sums);
  return {nullptr, 0, sums, size};
}

}  // namespace

template <typename Real>
std::vector<IndexCount> sampleIndices(const DeviceVector<Real>& state, int numQubits, uint64_t shots, uint64_t seed,
                                      const Progress& progress) {
  Turn turn(state.workspace);
  const Mask dealt = lowBits(numQubits) & ~lowBits(kDealtBlockQubits);
  const Mask visited = state.visited() | (lowBits(numQubits) & ~dealt);
  const Level<Real> leaves{state.data, visited, nullptr, countIndices(visited)};
  const Level<Real> branches = levelAbove(turn, leaves);
  const Level<Real> roots = levelAbove(turn, branches);
  const size_t treeArrays = turn.numArrays();
  std::vector<SeededShots> nodes =
      dealToBlocks(turn.download(roots.sums, roots.size), dealt, dealt & visited, shots, seed);
  const std::vector<int> rootQubits = positionsOf(dealt & visited);
  for (SeededShots& root : nodes) root.index = gatherBits(root.index, rootQubits);

  for (const Level<Real>& level : {branches, leaves}) {
    Descent<Real> descent(turn, level);
    std::vector<SeededShots> children;
    for (size_t first = 0; first < nodes.size(); first += kNodesInLaunch) {
      progress.throwIfCancelled();
      turn.keepArrays(treeArrays);
      const auto parents = std::span(nodes).subspan(first, std::min(kNodesInLaunch, nodes.size() - first));
      const auto isLight = [](const SeededShots& node) { return node.count <= kMostDrawnShots; };
      const size_t numLight = std::stable_partition(parents.begin(), parents.end(), isLight) - parents.begin();
      const size_t start = children.size();
      if (numLight > 0) descent.drawOnDevice(parents.first(numLight), children);
      const size_t middle = children.size();
      if (numLight < parents.size()) descent.splitOnHost(parents.subspan(numLight), children);
      std::ranges::inplace_merge(children.begin() + start, children.begin() + middle, children.end(), {},
                                 &SeededShots::index);
    }
    nodes = std::move(children);
  }
  std::vector<IndexCount> drawn;
  drawn.reserve(nodes.size());
  for (const SeededShots& leaf : nodes) drawn.push_back({depositBits(leaf.index, visited), leaf.count});
  return drawn;
}

template <typename Real>
std::vector<uint64_t> locatePlaces(const DeviceVector<Real>& state, std::span<const Place> places, int blockQubits) {
  Turn turn(state.workspace);
  auto* indices = turn.allocate<uint64_t>(places.size());
  cuda::launch(findPlaces<Real>, cuda::gridStrideShape(places.size()), turn.stream(), state.data, turn.upload(places),
               places.size(), bitAt(blockQubits), indices);
  return turn.download(indices, places.size());
}

template std::vector<uint64_t> locatePlaces(const DeviceVector<float>&, std::span<const Place>, int);
template std::vector<uint64_t> locatePlaces(const DeviceVector<double>&, std::span<const Place>, int);
template std::vector<IndexCount> sampleIndices(const DeviceVector<float>&, int, uint64_t, uint64_t, const Progress&);
template std::vector<IndexCount> sampleIndices(const DeviceVector<double>&, int, uint64_t, uint64_t, const Progress&);

}  // namespace ketwork::statevector::gpu
