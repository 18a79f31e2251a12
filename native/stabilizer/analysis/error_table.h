#pragma once

#include <cstdint>
#include <vector>

#include "stabilizer/analysis/symptom.h"

namespace ketwork::stabilizer {

/// Independent errors. Those with the same flags and tag are merged: an odd number of them has the effect of one.
class ErrorTable {
 public:
  struct Entry {
    double chance;
    size_t firstFlag;
    uint32_t numFlags;
    uint32_t tag;
    uint32_t hash;
    /// Where in the circuit it was first met.
    uint32_t line;
  };

  void add(Flags flags, double chance, uint32_t tag, uint32_t line);

  const std::vector<Entry>& entries() const { return entries_; }
  Flags flagsOf(const Entry& entry) const { return Flags(flags_).subspan(entry.firstFlag, entry.numFlags); }

  /// In order of their flags.
  std::vector<const Entry*> sorted() const;

 private:
  void grow();

  std::vector<Entry> entries_;
  std::vector<Flag> flags_;
  /// Open addressing, at most half full: an entry's index plus 1, or 0.
  std::vector<uint32_t> slots_;
};

}  // namespace ketwork::stabilizer
