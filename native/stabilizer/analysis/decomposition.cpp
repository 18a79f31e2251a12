// The second stage of decomposition, for what a channel's own cases could not split: the parts come from the graph-like
// errors of the whole model.

#include <map>
#include <utility>

#include "common/error.h"
#include "stabilizer/analysis/model.h"

namespace ketwork::stabilizer {
namespace {

bool isGraphLike(Flags error) {
  bool result = true;
  forEachPart(error, [&](Flags part) { result = result && detectorsOf(part).size() <= 2; });
  return result;
}

bool isGraphLike(const Model& model) {
  return std::ranges::all_of(model, [](const Section& section) {
    const auto isSimple = [&](const ErrorTable::Entry& entry) { return isGraphLike(section.errors.flagsOf(entry)); };
    return isGraphLike(section.body) && std::ranges::all_of(section.errors.entries(), isSimple);
  });
}

class Decomposer {
 public:
  explicit Decomposer(const Progress& progress) : progress_(progress) {}

  /// A loop's edges are learnt for its first turn, which stands for all, and for the turns next to that and to the end.
  void learnEdges(const Model& model, uint64_t shift, bool isOutermost) {
    for (const Section& section : model) {
      for (const ErrorTable::Entry& entry : section.errors.entries()) {
        forEachPart(section.errors.flagsOf(entry), [&](Flags part) { learnEdge(part, shift); });
      }
      if (section.repeats == 0) continue;
      learnEdges(section.body, shift, isOutermost);
      if (!isOutermost) continue;
      learnEdges(section.body, shift + section.detectorsPerTurn, false);
      learnEdges(section.body, shift + section.detectorsPerTurn * (section.repeats - 1), false);
    }
  }

  void decompose(Model& model) {
    for (Section& section : model) {
      decompose(section.body);
      ErrorTable errors;
      for (const ErrorTable::Entry& entry : section.errors.entries()) {
        progress_.throwIfCancelled();
        std::vector<Flag> parts;
        forEachPart(section.errors.flagsOf(entry), [&](Flags part) { split(part, parts, entry.line); });
        errors.add(parts, entry.chance, entry.tag, entry.line);
      }
      section.errors = std::move(errors);
    }
  }

 private:
  /// An edge to the boundary names its one detector twice.
  using Ends = std::pair<Flag, Flag>;
  static constexpr int kSearchSteps = 100000;
  static constexpr size_t kMostDetectors = 64;

  void learnEdge(Flags part, uint64_t shift) {
    const size_t count = detectorsOf(part).size();
    if (count == 0 || count > 2) return;
    Symptom edge(part.begin(), part.end());
    for (size_t index = 0; index < count; ++index) edge[index] += shift;
    const Ends ends(edge[0], edge[count - 1]);
    edges_.try_emplace(ends, std::move(edge));
  }

  void split(Flags part, std::vector<Flag>& parts, uint32_t line) {
    const size_t count = detectorsOf(part).size();
    if (count <= 2) return appendPart(parts, part);
    for (size_t spare = 0; spare <= 2 && count <= kMostDetectors; ++spare) {
      stepsLeft_ = kSearchSteps;
      if (cover(Symptom(part.begin(), part.end()), 0, spare, parts)) return;
    }
    throw Error("UNSUPPORTED",
                "An error here flips " + nameFlags(part) +
                    ", and cannot be split into errors of the circuit that flip at most two detectors. "
                    "Leave decomposition off, and use a decoder that takes such errors, like qldpc.",
                static_cast<int>(line));
  }

  /// Takes known edges out of `rest`, whose first `skipped` detectors are set aside. Up to `spare` may be, and they
  /// then form one new edge.
  bool cover(const Symptom& rest, size_t skipped, size_t spare, std::vector<Flag>& parts) {
    const size_t count = detectorsOf(rest).size();
    if (count == skipped) {
      if (count > 0) appendPart(parts, rest);
      return count > 0 || rest.empty();
    }
    if (--stepsLeft_ < 0) return false;
    for (size_t other = skipped + 1; other <= count; ++other) {
      const auto edge = edges_.find({rest[skipped], rest[other < count ? other : skipped]});
      if (edge == edges_.end()) continue;
      const size_t length = parts.size();
      appendPart(parts, edge->second);
      Symptom smaller;
      addSymptoms(rest, edge->second, smaller);
      if (cover(smaller, skipped, spare, parts)) return true;
      parts.resize(length);
    }
    return skipped < spare && cover(rest, skipped + 1, spare, parts);
  }

  const Progress& progress_;
  std::map<Ends, Symptom> edges_;
  int stepsLeft_ = 0;
};

}  // namespace

void decomposeRemaining(Model& model, const Progress& progress) {
  if (isGraphLike(model)) return;
  Decomposer decomposer(progress);
  decomposer.learnEdges(model, 0, true);
  decomposer.decompose(model);
}

}  // namespace ketwork::stabilizer
