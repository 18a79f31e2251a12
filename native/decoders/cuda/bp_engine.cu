#include "decoders/cuda/bp_engine.h"

#include <algorithm>
#include <vector>

#include "common/cuda/buffer.h"
#include "common/cuda/launch.cuh"
#include "decoders/cuda/bp_kernel.cuh"

namespace ketwork::decoders {
namespace {

using cuda::DeviceBuffer;

constexpr size_t kMostShotsPerLaunch = 4096;
constexpr size_t kMostBytesPerLaunch = size_t{1} << 29;

class UploadedGraph {
 public:
  UploadedGraph(const cuda::Stream& stream, const TannerGraph& graph)
      : columnOffsets_(stream, graph.checks.offsets),
        rowOfEdge_(stream, graph.checks.indices),
        priors_(stream, graph.priors),
        weights_(stream, graph.weights) {
    const SparseColumns byRow = graph.checks.transposed();
    rowOffsets_ = {stream, byRow.offsets};
    columnsByRow_ = {stream, byRow.indices};
    edgesByRow_ = {stream, graph.edgesByRow().indices};
    view = {graph.checks.rows,     graph.checks.columns(), static_cast<uint32_t>(byRow.indices.size()),
            columnOffsets_.data(), rowOfEdge_.data(),      rowOffsets_.data(),
            edgesByRow_.data(),    columnsByRow_.data(),   priors_.data(),
            weights_.data()};
  }

  DeviceGraph view{};

 private:
  DeviceBuffer<uint32_t> columnOffsets_, rowOfEdge_, rowOffsets_, edgesByRow_, columnsByRow_;
  DeviceBuffer<double> priors_, weights_;
};

template <typename Rule>
class CudaEngine final : public BpEngine {
  using Real = typename Rule::Real;

 public:
  CudaEngine(const BpModel& model, uint32_t mostThreads) : model_(model), graph_(stream_, model.graph) {
    // Unless told, about a thread for each check, which leaves each a few columns.
    const uint32_t wanted = mostThreads <= kMostThreadsPerShot ? mostThreads : std::min(graph_.view.rows, 512U);
    threads_ = std::max<uint32_t>(wanted / cuda::kWarpSize, 1) * cuda::kWarpSize;
  }

  void run(const BpJob& job) override {
    const DeviceGraph& graph = graph_.view;
    const size_t bytesPerShot = sizeof(Real) * (graph.edges + 3 * (size_t{graph.rows} + graph.columns) + 1);
    const size_t most =
        std::min(job.mostAtOnce, std::clamp<size_t>(kMostBytesPerLaunch / bytesPerShot, 1, kMostShotsPerLaunch));
    while (gather(job, most)) {
      launch();
      finish(job);
    }
  }

 private:
  bool gather(const BpJob& job, size_t most) {
    const size_t rows = graph_.view.rows;
    shots_.clear();
    syndromes_.clear();
    std::vector<uint32_t> fired;
    while (shots_.size() < most) {
      const auto shot = job.takeShot(model_.problem, fired);
      if (!shot) break;
      syndromes_.resize(syndromes_.size() + rows);
      for (const uint32_t row : fired) syndromes_[shots_.size() * rows + row] = 1;
      shots_.push_back(*shot);
    }
    return !shots_.empty();
  }

  template <typename T>
  T* reserve(DeviceBuffer<T>& buffer, size_t perShot) {
    if (buffer.size() < perShot * shots_.size()) buffer = DeviceBuffer<T>(stream_, perShot * shots_.size());
    return buffer.data();
  }

  void launch() {
    const DeviceGraph& graph = graph_.view;
    const ShotsOf<Rule> shots{reserve(fired_, graph.rows),
                              reserve(messages_, graph.edges),
                              reserve(summaries_, graph.rows),
                              reserve(beliefs_, graph.columns),
                              reserve(keptBeliefs_, graph.columns),
                              reserve(decisions_, graph.columns),
                              reserve(reports_, 1)};
    fired_.upload(stream_, syndromes_);
    cuda::launch(propagateBeliefs<Rule>, {static_cast<unsigned>(shots_.size()), threads_}, stream_, graph, shots,
                 model_.settings.schedule, static_cast<Real>(model_.settings.scale));
  }

  template <typename T>
  std::vector<T> download(const DeviceBuffer<T>& buffer, size_t perShot) {
    std::vector<T> values(perShot * shots_.size());
    buffer.queueDownload(stream_, values);
    stream_.synchronize();
    return values;
  }

  void finish(const BpJob& job) {
    const size_t columnCount = graph_.view.columns;
    const std::vector<ShotReport> reports = download(reports_, 1);
    const std::vector<uint8_t> decisions = download(decisions_, columnCount);
    const std::vector<Real> kept = job.needsBeliefs(false) ? download(keptBeliefs_, columnCount) : std::vector<Real>();
    std::vector<uint32_t> columns;
    std::vector<double> beliefs(columnCount);
    for (size_t index = 0; index < shots_.size(); ++index) {
      const bool converged = reports[index].solutions > 0;
      columns.clear();
      for (size_t column = 0; column < columnCount; ++column) {
        const uint32_t original = model_.graph.original[column];
        if (decisions[index * columnCount + column]) columns.push_back(original);
        if (job.needsBeliefs(converged)) beliefs[original] = kept[index * columnCount + column];
      }
      job.finish({shots_[index], converged, reports[index].iterations, columns, beliefs});
    }
  }

  BpModel model_;
  cuda::Stream stream_;
  UploadedGraph graph_;
  unsigned threads_;
  /// The shots of the current launch, and a byte for each of their checks.
  std::vector<size_t> shots_;
  std::vector<uint8_t> syndromes_;
  DeviceBuffer<uint8_t> fired_, decisions_;
  DeviceBuffer<Real> messages_, beliefs_, keptBeliefs_;
  DeviceBuffer<typename Rule::Summary> summaries_;
  DeviceBuffer<ShotReport> reports_;
};

template <typename Real>
std::unique_ptr<BpEngine> makeEngine(const BpModel& model, uint32_t mostThreads) {
  if (model.settings.isSumProduct) return std::make_unique<CudaEngine<SumProduct<ScalarOps<Real>>>>(model, mostThreads);
  return std::make_unique<CudaEngine<MinSum<ScalarOps<Real>>>>(model, mostThreads);
}

}  // namespace

std::unique_ptr<BpEngine> makeCudaEngine(const BpModel& model, uint32_t mostThreads) {
  return model.settings.isSingle ? makeEngine<float>(model, mostThreads) : makeEngine<double>(model, mostThreads);
}

}  // namespace ketwork::decoders
