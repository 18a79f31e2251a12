#include "mps/binding/readers.h"

#include <algorithm>
#include <cmath>

namespace ketwork::mps {
namespace {

using binding::Value;

constexpr int64_t kLargestBond = 1 << 19;

std::vector<size_t> readIndices(const Value& value) {
  const std::span<const uint32_t> indices = value.view<const uint32_t>();
  return {indices.begin(), indices.end()};
}

std::vector<Complex> readNumbers(const Value& value) {
  const std::span<const double> parts = value.view<const double>();
  const bool isFinite = std::all_of(parts.begin(), parts.end(), [](double part) { return std::isfinite(part); });
  if (!isFinite || parts.size() % 2 != 0) value.refuse("pairs of finite numbers");
  requireElements(static_cast<double>(parts.size()) / 2);
  const auto* numbers = reinterpret_cast<const Complex*>(parts.data());
  return {numbers, numbers + parts.size() / 2};
}

void requireDistinctSites(std::vector<size_t> sites, const Chain& chain) {
  std::sort(sites.begin(), sites.end());
  requireArgument(std::adjacent_find(sites.begin(), sites.end()) == sites.end(), "A mode is named twice.");
  requireArgument(sites.empty() || sites.back() < chain.size(), "A mode is out of range.");
}

class GateReader {
 public:
  GateReader(const Value& value, const Chain& chain)
      : code_(readIndices(value.field("code"))), numbers_(readNumbers(value.field("numbers"))), chain_(chain) {}

  std::vector<Gate> readAll() {
    std::vector<Gate> gates;
    while (nextWord_ < code_.size()) gates.push_back(readGate());
    requireArgument(nextNumber_ == numbers_.size(), "The gates have too many numbers.");
    return gates;
  }

 private:
  size_t word(size_t limit) {
    requireArgument(nextWord_ < code_.size() && code_[nextWord_] < limit, "The code of the gates is malformed.");
    return code_[nextWord_++];
  }

  Gate readGate() {
    Gate gate{static_cast<Gate::Form>(word(3)), {}, {}, {}};
    gate.targets.resize(word(chain_.size() + 1));
    gate.controls.resize(word(gate.form == Gate::Form::preparation ? 1 : chain_.size()));
    requireArgument(!gate.targets.empty(), "A gate needs a target.");
    for (size_t& target : gate.targets) target = word(chain_.size());
    for (Control& control : gate.controls) {
      control.site = word(chain_.size());
      control.level = word(chain_.dimensions()[control.site]);
    }
    requireDistinctSites(gate.sites(), chain_);

    const double count = countNumbers(gate);
    requireArgument(count <= static_cast<double>(numbers_.size() - nextNumber_), "A gate has too few numbers.");
    const Complex* first = &numbers_[nextNumber_];
    gate.numbers.assign(first, first + static_cast<size_t>(count));
    nextNumber_ += gate.numbers.size();
    return gate;
  }

  double countNumbers(const Gate& gate) const {
    double size = 1;
    double squares = 0;
    for (const size_t target : gate.targets) {
      const auto levels = static_cast<double>(chain_.dimensions()[target]);
      size *= levels;
      squares += levels * levels;
    }
    if (gate.form == Gate::Form::rotation) return 1 + squares;
    return gate.form == Gate::Form::matrix ? size * size : size;
  }

  std::vector<size_t> code_;
  std::vector<Complex> numbers_;
  const Chain& chain_;
  size_t nextWord_ = 0;
  size_t nextNumber_ = 0;
};

Matrix readSquareMatrix(const Value& value) {
  const std::vector<Complex> numbers = readNumbers(value);
  const auto size = static_cast<size_t>(std::lround(std::sqrt(numbers.size())));
  if (size * size != numbers.size()) value.refuse("a square matrix");
  return Matrix(View{numbers.data(), size, size});
}

}  // namespace

std::vector<size_t> readDimensions(const Value& value) {
  std::vector<size_t> dimensions = readIndices(value);
  double elements = 0;
  for (const size_t levels : dimensions) {
    if (levels < 1 || levels > kMostLevels) value.refuse("numbers of levels from 1 to 4096");
    elements += static_cast<double>(levels);
  }
  if (dimensions.empty() || dimensions.size() > kMostSites) value.refuse("from 1 to 2^20 modes");
  requireElements(elements);
  return dimensions;
}

std::vector<size_t> readLevels(const Value& value, std::span<const size_t> dimensions) {
  std::vector<size_t> levels = readIndices(value);
  const bool fits = std::equal(levels.begin(), levels.end(), dimensions.begin(), dimensions.end(), std::less());
  if (!fits) value.refuse("a level of each mode");
  return levels;
}

std::vector<size_t> readSiteList(const Value& value, const Chain& chain) {
  std::vector<size_t> sites = readIndices(value);
  requireDistinctSites(sites, chain);
  return sites;
}

Complex readComplex(const Value& value) {
  return {value.field("re").number(), value.field("im").number()};
}

Truncation readTruncation(const Value& value) {
  Truncation truncation{.cutoff = value.field("cutoff").number()};
  if (truncation.cutoff < 0 || truncation.cutoff >= 1) value.refuse("a cutoff from 0 up to 1");
  const Value maxBond = value.field("maxBond");
  if (!maxBond.isUndefined()) truncation.maxBond = maxBond.integer(1, Value::kMaxSafeInteger);
  return truncation;
}

std::vector<Site> readSites(const Value& value, size_t mostLevels) {
  std::vector<Site> sites;
  size_t bond = 1;
  for (const Value& member : value.members()) {
    Site& site = sites.emplace_back(0, 0, 0);
    site.left = member.field("left").integer(1, kLargestBond);
    site.levels = member.field("levels").integer(1, static_cast<int64_t>(mostLevels));
    site.right = member.field("right").integer(1, kLargestBond);
    site.elements = readNumbers(member.field("data"));
    requireArgument(site.elements.size() == site.left * site.levels * site.right,
                    "A tensor's data has the wrong size.");
    requireArgument(site.left == std::exchange(bond, site.right), "The bonds of neighbouring tensors differ.");
  }
  if (sites.empty() || sites.size() > kMostSites || bond != 1) value.refuse("from 1 to 2^20 tensors, with open ends");
  return sites;
}

Mpo readMpo(const Value& first, const Value& sites, const Chain& chain) {
  Mpo mpo{static_cast<size_t>(first.integer(0, kMostSites)), readSites(sites, kMostLevels * kMostLevels)};
  requireArgument(mpo.first + mpo.sites.size() <= chain.size(), "The operator reaches past the last mode.");
  for (size_t index = 0; index < mpo.sites.size(); ++index) {
    const size_t levels = chain.dimensions()[mpo.first + index];
    requireArgument(mpo.sites[index].levels == levels * levels, "The operator does not fit the levels of its modes.");
  }
  return mpo;
}

std::vector<Gate> readGates(const Value& value, const Chain& chain) {
  return GateReader(value, chain).readAll();
}

Products readProducts(const Value& value, const Chain& chain) {
  Products products;
  for (const Value& matrix : value.field("matrices").members()) products.matrices.push_back(readSquareMatrix(matrix));
  const std::vector<uint32_t> offsets = value.field("offsets").copy<uint32_t>();
  const std::vector<uint32_t> sites = value.field("modes").copy<uint32_t>();
  const std::vector<uint32_t> choices = value.field("choices").copy<uint32_t>();
  requireArgument(!offsets.empty() && std::is_sorted(offsets.begin(), offsets.end()) &&
                      offsets.back() == sites.size() && sites.size() == choices.size(),
                  "The offsets of the products do not match their factors.");
  products.words.resize(offsets.size() - 1);
  for (size_t index = 0; index < products.words.size(); ++index) {
    std::vector<Products::Factor>& word = products.words[index];
    for (size_t at = offsets[index]; at < offsets[index + 1]; ++at) {
      const Products::Factor factor{sites[at], choices[at]};
      requireArgument(factor.site < chain.size() && (word.empty() || word.back().site < factor.site),
                      "The modes of a product must rise, and be in range.");
      requireArgument(factor.matrix < products.matrices.size() &&
                          products.matrices[factor.matrix].rows() == chain.dimensions()[factor.site],
                      "A factor does not fit the levels of its mode.");
      word.push_back(factor);
    }
  }
  return products;
}

}  // namespace ketwork::mps
