#include "statevector/shots/run_shots.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <memory>
#include <mutex>

#include "common/rounding.h"
#include "common/thread_pool.h"
#include "statevector/multinomial.h"

namespace ketwork::statevector {
namespace {

// Copies of the state spare a branch the replay of its history, while they stay within these sizes.
constexpr size_t kCopyBytes = size_t{32} << 20;
constexpr size_t kWorkerCopyBytes = size_t{4} << 20;
constexpr size_t kAllWorkersBytes = size_t{48} << 20;
// Threads do better on separate branches than on the few tiles of a state this small.
constexpr size_t kLargestWorkerState = size_t{4} << 20;
constexpr size_t kMostSetAsideBytes = size_t{8} << 20;
constexpr size_t kMostLoopRounds = 100'000;

/// Shots that have had the same outcomes so far.
struct Branch {
  uint64_t shots;
  Random random;
  BitRow bits;
  size_t nextInstruction = 0;
  size_t loopRounds = 0;
  /// Applied to |0...0>, these give the branch's state.
  std::vector<const Gate*> history{};
  /// The gates of the history that are not the program's.
  std::vector<std::shared_ptr<const Gate>> ownGates{};

  void append(Gate gate) {
    ownGates.push_back(std::make_shared<const Gate>(std::move(gate)));
    history.push_back(ownGates.back().get());
  }

  size_t bytes() const { return sizeof(Branch) + bits.size() + 8 * history.size() + 16 * ownGates.size(); }
};

/// A state that has had the first `applied` gates of a branch's history. The rest wait, so that they are fused.
struct Workspace {
  State& state;
  size_t applied = 0;
  /// How many copies of the state are in use.
  size_t depth = 0;

  void restart() {
    state.clear();
    applied = 0;
  }
};

/// Whether the first `length` gates of a history had better be applied once and copied than applied for each branch.
/// Cutting a run of gates costs a few passes. From |0...0> it also loses the savings on qubits that are still |0>,
/// which last until the circuit is about as deep as it is wide.
bool isWorthSharing(size_t length, const Workspace& workspace) {
  const size_t numQubits = workspace.state.numQubits();
  return length >= workspace.applied + (workspace.applied == 0 ? numQubits * numQubits : 8 * numQubits);
}

struct Job {
  const Program& program;
  uint64_t shots;
  Progress& progress;
  std::atomic<uint64_t> shotsDone = 0;
};

/// Follows branches depth first. The largest share of each split goes last, so the depth is at most log2(shots).
class Explorer {
 public:
  /// Branches of at most `setAsideShots` are gathered and then run side by side, each from the start.
  Explorer(Job& job, size_t copyBytes, uint64_t setAsideShots)
      : job_(job),
        quiet_(&job.progress),
        tally_(job.program.numBits),
        copyBytes_(copyBytes),
        setAsideShots_(setAsideShots) {}

  void explore(Branch& branch, Workspace& workspace) {
    const std::vector<Instruction>& instructions = job_.program.instructions;
    while (branch.nextInstruction < instructions.size()) {
      const Instruction& instruction = instructions[branch.nextInstruction++];
      std::visit([&](const auto& step) { execute(step, branch, workspace); }, instruction);
    }
    const bool isWholeJob = branch.shots == job_.shots && workspace.applied == 0;
    catchUp(branch, workspace, isWholeJob ? job_.progress : quiet_);
    tally_.addSamples(workspace.state, job_.program.finalMeasurements, branch.bits, branch.shots, branch.random.bits(),
                      quiet_);
    job_.progress.report(static_cast<double>(job_.shotsDone += branch.shots) / static_cast<double>(job_.shots));
  }

  void runSetAside(const State& model) {
    std::stable_sort(setAside_.begin(), setAside_.end(), [](auto& a, auto& b) { return a.shots > b.shots; });
    const size_t workers = std::min(setAside_.size(), kAllWorkersBytes / (model.bytes() + kWorkerCopyBytes) + 1);
    std::atomic<size_t> next = 0;
    std::mutex tallyMutex;
    parallelFor(std::min<size_t>(workers, threadCount()), [&](size_t /*worker*/) {
      const std::unique_ptr<State> state = model.createAlike(model.numQubits());
      Explorer worker(job_, kWorkerCopyBytes, 0);
      for (size_t index = next++; index < setAside_.size(); index = next++) {
        Workspace workspace{*state};
        workspace.restart();
        worker.explore(setAside_[index], workspace);
      }
      const std::lock_guard lock(tallyMutex);
      tally_.add(worker.tally_);
    });
    setAside_.clear();
    setAsideBytes_ = 0;
  }

  Tally& tally() { return tally_; }

 private:
  static void execute(const Gate& gate, Branch& branch, Workspace& /*workspace*/) { branch.history.push_back(&gate); }

  void execute(const Measurement& measurement, Branch& branch, Workspace& workspace) {
    const std::vector<double> chances = chancesOf(measurement.qubit, branch, workspace);
    // Bit 0 of a way is the true outcome, and bit 1 says whether the other is recorded.
    const auto [zeroAsOne, oneAsZero] = measurement.misreading;
    const std::array ways{chances[0] * (1 - zeroAsOne), chances[1] * (1 - oneAsZero), chances[0] * zeroAsOne,
                          chances[1] * oneAsZero};
    split(branch, workspace, drawMultinomial(ways, branch.shots, branch.random), [&](Branch& part, size_t way) {
      part.append(collapseGate(measurement.qubit, hasBit(way, 0), chances[way % 2]));
      writeBit(part.bits, measurement.bit, hasOddParity(way));
    });
  }

  void execute(const Noise& noise, Branch& branch, Workspace& workspace) {
    const Channel& channel = *noise.channel;
    std::vector<IndexCount> shares = channel.dealBlindly(branch.shots, branch.random);
    std::vector<double> chances;
    if (channel.leavesUndecided(shares)) {
      catchUp(branch, workspace, quiet_);
      chances = channel.chances(workspace.state, noise.targets);
      channel.dealUndecided(shares, chances, branch.random);
    }
    split(branch, workspace, shares, [&](Branch& part, size_t error) {
      for (Gate& gate : channel.gatesOf(error, noise.targets, chances)) part.append(std::move(gate));
    });
  }

  void execute(const Reset& reset, Branch& branch, Workspace& workspace) {
    const std::vector<double> chances = chancesOf(reset.qubit, branch, workspace);
    split(branch, workspace, drawMultinomial(chances, branch.shots, branch.random), [&](Branch& part, size_t outcome) {
      part.append(collapseGate(reset.qubit, outcome == 1, chances[outcome]));
      if (outcome == 1) part.append({.targets = {reset.qubit}, .entries = {0, 1, 1, 0}});
    });
  }

  void execute(const Jump& jump, Branch& branch, Workspace& workspace) {
    if (!jump.condition.holds(branch.bits)) return;
    // Ranks must all stop at the same call, which the state sees to.
    if (!workspace.state.isCollective()) quiet_.throwIfCancelled();
    if (jump.destination < branch.nextInstruction && ++branch.loopRounds > kMostLoopRounds) {
      throw Error("LIMIT_EXCEEDED", "A shot went round its `while` loops more than " + std::to_string(kMostLoopRounds) +
                                        " times. Check that each loop's condition can become false.");
    }
    branch.nextInstruction = jump.destination;
  }

  static void catchUp(const Branch& branch, Workspace& workspace, Progress& progress) {
    workspace.state.apply(std::span(branch.history).subspan(workspace.applied), progress);
    workspace.applied = branch.history.size();
  }

  std::vector<double> chancesOf(int qubit, const Branch& branch, Workspace& workspace) {
    catchUp(branch, workspace, quiet_);
    return workspace.state.probabilities({&qubit, 1});
  }

  /// Makes a part of each share; `take(part, outcome)` records an outcome. `branch` goes on as the largest part.
  template <typename Take>
  void split(Branch& branch, Workspace& workspace, const std::vector<IndexCount>& shares, Take take) {
    const IndexCount largest =
        *std::max_element(shares.begin(), shares.end(), [](auto& a, auto& b) { return a.count < b.count; });
    for (const IndexCount& share : shares) {
      if (share.index == largest.index) continue;
      Branch part = branch;
      part.shots = share.count;
      part.random = Random(branch.random.bits());
      take(part, share.index);
      exploreSideBranch(part, branch, workspace);
    }
    branch.shots = largest.count;
    take(branch, largest.index);
  }

  void exploreSideBranch(Branch& branch, const Branch& parent, Workspace& workspace) {
    State& state = workspace.state;
    if (branch.shots <= setAsideShots_) {
      setAsideBytes_ += branch.bytes();
      setAside_.push_back(std::move(branch));
      if (setAsideBytes_ > kMostSetAsideBytes) runSetAside(state);
    } else if (state.bytes() <= copyBytes_ / (workspace.depth + 1)) {
      if (isWorthSharing(parent.history.size(), workspace)) catchUp(parent, workspace, quiet_);
      if (copies_.size() == workspace.depth) copies_.push_back(state.createAlike(state.numQubits()));
      Workspace copy{*copies_[workspace.depth], workspace.applied, workspace.depth + 1};
      copy.state.assign(state);
      explore(branch, copy);
    } else {
      explore(branch, workspace);
      workspace.restart();
    }
  }

  Job& job_;
  Progress quiet_;
  Tally tally_;
  size_t copyBytes_;
  std::vector<std::unique_ptr<State>> copies_;
  uint64_t setAsideShots_;
  std::vector<Branch> setAside_;
  size_t setAsideBytes_ = 0;
};

}  // namespace

Tally runShots(const Program& program, State& state, uint64_t shots, uint64_t seed, Progress& progress) {
  Job job{program, shots, progress};
  const bool suitsWorkers = state.bytes() <= kLargestWorkerState && !state.isCollective();
  Explorer explorer(job, kCopyBytes, suitsWorkers ? shots / 8 : 0);
  Branch everyShot{shots, Random(seed), BitRow(bytesForBits(program.numBits))};
  Workspace workspace{state};
  explorer.explore(everyShot, workspace);
  explorer.runSetAside(state);
  Tally& tally = explorer.tally();
  tally.merge();
  for (const Measurement& measurement : program.finalMeasurements) tally.misread(measurement, everyShot.random);
  tally.merge();
  return std::move(tally);
}

}  // namespace ketwork::statevector
