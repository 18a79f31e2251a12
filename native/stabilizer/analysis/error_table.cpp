#include "stabilizer/analysis/error_table.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "common/memory.h"
#include "common/split_mix.h"

namespace ketwork::stabilizer {
namespace {

uint32_t hashOf(Flags flags, uint32_t tag) {
  uint64_t hash = tag + 1;
  for (const Flag flag : flags) hash = (hash ^ (hash >> 29) ^ flag) * kGoldenRatio;
  return static_cast<uint32_t>(hash >> 32);
}

}  // namespace

void ErrorTable::add(Flags flags, double chance, uint32_t tag, uint32_t line) {
  if (flags.empty() || chance == 0) return;
  if (2 * entries_.size() >= slots_.size()) grow();
  const uint32_t hash = hashOf(flags, tag);
  const size_t mask = slots_.size() - 1;
  size_t slot = hash & mask;
  for (; slots_[slot] != 0; slot = (slot + 1) & mask) {
    Entry& entry = entries_[slots_[slot] - 1];
    if (entry.hash == hash && entry.tag == tag && std::ranges::equal(flagsOf(entry), flags, std::equal_to())) {
      entry.chance = entry.chance * (1 - chance) + chance * (1 - entry.chance);
      return;
    }
  }
  if (flags_.size() + flags.size() > flags_.capacity()) {
    const size_t capacity = 2 * (flags_.size() + flags.size());
    // The lines that are made of them take about as much again.
    requireMemory(2.0 * static_cast<double>(capacity) * sizeof(Flag), "The error model", "Analyse a smaller circuit.");
    flags_.reserve(capacity);
  }
  entries_.push_back({chance, flags_.size(), static_cast<uint32_t>(flags.size()), tag, hash, line});
  flags_.insert(flags_.end(), flags.begin(), flags.end());
  slots_[slot] = static_cast<uint32_t>(entries_.size());
}

void ErrorTable::grow() {
  slots_.assign(std::max<size_t>(16, 4 * slots_.size()), 0);
  const size_t mask = slots_.size() - 1;
  for (uint32_t index = 0; index < entries_.size(); ++index) {
    size_t slot = entries_[index].hash & mask;
    while (slots_[slot] != 0) slot = (slot + 1) & mask;
    slots_[slot] = index + 1;
  }
}

std::vector<const ErrorTable::Entry*> ErrorTable::sorted() const {
  // Most comparisons are settled by the first flag, which is kept beside each entry.
  std::vector<std::pair<Flag, const Entry*>> keyed;
  keyed.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    if (entry.chance > 0) keyed.emplace_back(flags_[entry.firstFlag], &entry);
  }
  std::stable_sort(keyed.begin(), keyed.end(), [this](const auto& left, const auto& right) {
    if (left.first != right.first) return left.first < right.first;
    return std::ranges::lexicographical_compare(flagsOf(*left.second), flagsOf(*right.second));
  });
  std::vector<const Entry*> order;
  order.reserve(keyed.size());
  for (const auto& [first, entry] : keyed) order.push_back(entry);
  return order;
}

}  // namespace ketwork::stabilizer
