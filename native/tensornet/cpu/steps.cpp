#include "tensornet/cpu/steps.h"

#include <algorithm>
#include <array>
#include <complex>

#include "common/thread_pool.h"
#include "tensornet/cpu/tiles.h"

namespace ketwork::contraction {
namespace {

// Work is counted in multiplications.
constexpr uint64_t kLeastWorkOfTask = 1 << 15;
constexpr uint64_t kWantedTasks = 16;
/// The bytes of the right tensor in a skinny tile, which stay in the first-level cache.
constexpr uint64_t kSkinnyBytes = 16 << 10;

enum class Method { elementwise, skinny, matrices };

/// A method, and the most that a block has of each group.
struct Tiling {
  Method method;
  uint64_t rows;
  uint64_t columns;
  uint64_t depth;
};

Tiling chooseTiling(const Step& step, size_t elementBytes) {
  const uint64_t rows = sizeOf(step.rows);
  const uint64_t columns = sizeOf(step.columns);
  const uint64_t depth = sizeOf(step.depth);
  if (columns < 4 || rows * depth < 2 || rows * columns * depth < 128) {
    const uint64_t depthOfBlock = std::min<uint64_t>(depth, 1024);
    return {Method::elementwise, 1, std::clamp<uint64_t>(4096 / depthOfBlock, 16, 1024), depthOfBlock};
  }
  if (rows <= 32 || depth <= 16) {
    const uint64_t depthOfBlock = std::min<uint64_t>(depth, kSkinnySide);
    const uint64_t width = std::clamp<uint64_t>(kSkinnyBytes / elementBytes / depthOfBlock, 32, 512);
    return {Method::skinny, kSkinnySide, width, depthOfBlock};
  }
  // The larger a tile, the less its gathering counts, so it is as large as leaves enough tiles to share out.
  uint64_t side = 512;
  while (side > 128 && sizeOf(step.batch) * dividedUp(rows, side) * dividedUp(columns, side) < kWantedTasks) side /= 2;
  return {Method::matrices, side, side, rows >= 256 ? 256U : 128U};
}

/// Runs `body(index)` for each index, in tasks that are worth a thread.
template <typename Body>
void shareOut(uint64_t count, uint64_t work, const Progress& progress, Body body) {
  const uint64_t perTask = dividedUp(count, std::clamp<uint64_t>(work / kLeastWorkOfTask, 1, 1024));
  const auto runTask = [&](size_t task) {
    for (uint64_t index = task * perTask; index < std::min(count, (task + 1) * perTask); ++index) {
      progress.throwIfCancelled();
      body(index);
    }
  };
  if (perTask == count) {
    runTask(0);
  } else {
    parallelFor(dividedUp(count, perTask), runTask);
  }
}

/// The step with all the target's axes as its columns.
Step flattened(const Step& step) {
  Step flat{false, step.accumulates, {}, {}, step.columns, step.depth};
  for (const Axes* group : {&step.rows, &step.batch})
    flat.columns.insert(flat.columns.end(), group->begin(), group->end());
  std::ranges::stable_sort(flat.columns, {}, [](const Axis& axis) { return axis.strides[kTarget]; });
  return flat;
}

template <typename T>
class TiledProduct {
 public:
  TiledProduct(const Step& step, const Tiling& tiling)
      : method_(tiling.method),
        accumulates_(step.accumulates),
        batch_(step.batch, 1),
        rows_(step.rows, tiling.rows),
        columns_(step.columns, tiling.columns),
        depth_(step.depth, tiling.depth) {}

  uint64_t numTiles() const { return batch_.count() * rows_.count() * columns_.count(); }
  uint64_t numDepthBlocks() const { return depth_.count(); }

  /// The batch varies fastest, because its members may share cache lines.
  void runTile(uint64_t index, Tensors<T> whole, uint64_t firstDepth, uint64_t endDepth,
               const Progress& progress) const {
    const Blocks::Block member = batch_.at(index % batch_.count());
    index /= batch_.count();
    const Blocks::Block rows = rows_.at(index % rows_.count());
    const Blocks::Block columns = columns_.at(index / rows_.count());
    const Tensors<T> corner = whole.shifted(member.start).shifted(rows.start).shifted(columns.start);
    const Side leftRows = method_ == Method::elementwise ? columns_.side(kLeft, columns) : rows_.side(kLeft, rows);
    for (uint64_t block = firstDepth; block < endDepth; ++block) {
      progress.throwIfCancelled();
      const Blocks::Block depth = depth_.at(block);
      const auto [left, right, target] = corner.shifted(depth.start);
      multiply({{left, leftRows, depth_.side(kLeft, depth)},
                {right, depth_.side(kRight, depth), columns_.side(kRight, columns)},
                {target, rows_.side(kTarget, rows), columns_.side(kTarget, columns)},
                accumulates_,
                block == firstDepth,
                block + 1 == endDepth});
    }
  }

 private:
  void multiply(const Tile<T>& tile) const {
    if (method_ == Method::elementwise) {
      multiplyElementwise(tile);
    } else if (method_ == Method::skinny) {
      multiplySkinny(tile);
    } else {
      multiplyAsMatrices(tile);
    }
  }

  Method method_;
  bool accumulates_;
  Blocks batch_;
  Blocks rows_;
  Blocks columns_;
  Blocks depth_;
};

/// For a small result of a long sum, which has too few tiles to share out. Each part has a dense result of its own.
template <typename T>
void runByDepth(const Step& step, const Tiling& tiling, uint64_t numParts, Tensors<T> tensors,
                const Progress& progress) {
  Step dense = step;
  dense.accumulates = false;
  Axes back;
  uint64_t size = 1;
  for (Axes* group : {&dense.columns, &dense.rows, &dense.batch}) {
    for (Axis& axis : *group) {
      back.push_back({axis.extent, {size, 0, axis.strides[kTarget]}});
      axis.strides[kTarget] = size;
      size *= axis.extent;
    }
  }
  const TiledProduct<T> product(dense, tiling);
  std::vector<T> sums(size * numParts);
  parallelFor(numParts * product.numTiles(), [&](size_t index) {
    const uint64_t part = index / product.numTiles();
    const uint64_t blocks = product.numDepthBlocks();
    product.runTile(index % product.numTiles(), {tensors.left, tensors.right, &sums[part * size]},
                    blocks * part / numParts, blocks * (part + 1) / numParts, progress);
  });
  for (uint64_t part = 1; part < numParts; ++part) {
    for (uint64_t index = 0; index < size; ++index) sums[index] += sums[part * size + index];
  }
  runCopy<T>(copyStep(back, step.accumulates), {sums.data(), tensors.right, tensors.target}, progress);
}

template <typename T>
void runTiled(const Step& step, const Tiling& tiling, Tensors<T> tensors, const Progress& progress) {
  // A part is deep enough that adding up the parts costs little beside it.
  constexpr uint64_t kLeastDepthOfPart = 512;
  const TiledProduct<T> product(step, tiling);
  const uint64_t numParts = std::min({kWantedTasks / product.numTiles(), product.numDepthBlocks(),
                                      sizeOf(step.depth) / kLeastDepthOfPart, step.work() / kLeastWorkOfTask});
  if (numParts > 1) {
    runByDepth(step, tiling, numParts, tensors, progress);
    return;
  }
  shareOut(product.numTiles(), step.work(), progress,
           [&](uint64_t index) { product.runTile(index, tensors, 0, product.numDepthBlocks(), progress); });
}

}  // namespace

void* threadBuffer(Role role, size_t bytes) {
  thread_local std::array<AlignedVector<std::byte>, 3> buffers;
  if (buffers[role].size() < bytes) buffers[role] = AlignedVector<std::byte>(bytes);
  return buffers[role].data();
}

template <typename T>
void runCopy(const Step& step, Tensors<T> tensors, const Progress& progress) {
  const Blocks rows(step.rows, 64);
  const Blocks columns(step.columns, 256);
  shareOut(rows.count() * columns.count(), step.work(), progress, [&](uint64_t index) {
    const Blocks::Block down = rows.at(index / columns.count());
    const Blocks::Block across = columns.at(index % columns.count());
    const Tensors<T> corner = tensors.shifted(down.start).shifted(across.start);
    const Grid<const T> source{corner.left, rows.side(kLeft, down), columns.side(kLeft, across)};
    const Grid<T> target{corner.target, rows.side(kTarget, down), columns.side(kTarget, across)};
    visitRuns(down.size, across.size, source.columns.stride == 1U, [&](size_t row, size_t first, size_t end) {
      for (size_t column = first; column < end; ++column) {
        T& element = target.at(row, column);
        element = step.accumulates ? element + source.at(row, column) : source.at(row, column);
      }
    });
  });
}

template <typename T>
void runProduct(const Step& step, Tensors<T> tensors, const Progress& progress) {
  const Tiling tiling = chooseTiling(step, sizeof(T));
  if (tiling.method == Method::elementwise) {
    runTiled(flattened(step), tiling, tensors, progress);
  } else {
    runTiled(step, tiling, tensors, progress);
  }
}

template void runCopy(const Step&, Tensors<float>, const Progress&);
template void runCopy(const Step&, Tensors<double>, const Progress&);
template void runCopy(const Step&, Tensors<std::complex<float>>, const Progress&);
template void runCopy(const Step&, Tensors<std::complex<double>>, const Progress&);
template void runProduct(const Step&, Tensors<float>, const Progress&);
template void runProduct(const Step&, Tensors<double>, const Progress&);
template void runProduct(const Step&, Tensors<std::complex<float>>, const Progress&);
template void runProduct(const Step&, Tensors<std::complex<double>>, const Progress&);

}  // namespace ketwork::contraction
