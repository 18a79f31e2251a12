// A chain's canonical forms, and its arithmetic.

#include "mps/chain.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ketwork::mps {
namespace {

Site basisSite(size_t dimension, size_t level) {
  Site site(1, dimension, 1);
  site.elements[level] = 1;
  return site;
}

}  // namespace

Chain::Chain(std::vector<Site> sites) : sites_(std::move(sites)), values_(sites_.size(), {1.0}) {
  for (const Site& site : sites_) dimensions_.push_back(site.levels);
}

Chain Chain::basisState(std::span<const size_t> dimensions, std::span<const size_t> levels) {
  Chain chain(std::vector<Site>{});
  chain.form_ = Form::schmidt;
  for (size_t site = 0; site < dimensions.size(); ++site) chain.append(dimensions[site], levels[site]);
  return chain;
}

size_t Chain::bytes() const {
  size_t total = 0;
  for (const Site& site : sites_) total += sizeof site + site.elements.size() * sizeof(Complex);
  return total;
}

void Chain::append(size_t dimension, size_t level) {
  sites_.push_back(basisSite(dimension, level));
  dimensions_.push_back(dimension);
  values_.push_back({1.0});
}

void Chain::multiply(Complex factor) {
  const double length = std::abs(factor);
  if (length > 0) scale(sites_[centre_].elements, factor / length);
  factor_ = length > 0 ? factor_ * length : 0;
}

void Chain::add(const Chain& other, Complex factor) {
  const double common = std::max(factor_, std::abs(factor) * other.factor_);
  requireArgument(std::isfinite(common), "The norm of this sum overflows. Normalize the states first.");
  if (common == 0) return;
  requireElements(4.0 * static_cast<double>(bytes() + other.bytes()) / sizeof(Complex));
  std::vector<Site> own = sites_;
  std::vector<Site> added = other.sites_;
  scale(own[0].elements, factor_ / common);
  scale(added[0].elements, factor * (other.factor_ / common));
  sites_ = directSum(own, added);
  form_ = Form::raw;
  centre_ = 0;
  factor_ = common;
  discarded_ = combinedDiscards(discarded_, other.discarded_);
}

double Chain::norm(const Settings& settings) {
  if (form_ == Form::raw) moveCentre(0, settings);
  return factor_;
}

void Chain::normalize(const Settings& settings) {
  norm(settings);
  requireNonzero();
  factor_ = 1;
}

void Chain::requireNonzero() const {
  requireArgument(factor_ > 0, "This matrix product state is zero, so it cannot be normalized or measured.");
}

void Chain::rescale(double length) {
  // A long chain's norm can be beyond a double, and its direction is still of use. So only a true zero gives zero.
  factor_ = factor_ == 0 || length == 0 ? 0 : std::max(factor_ * length, std::numeric_limits<double>::denorm_min());
}

void Chain::shiftRight(size_t site, const Settings& settings) {
  Site& here = sites_[site];
  Site& next = sites_[site + 1];
  auto [q, r] = linalg::qr(here.tall(), settings);
  const double length = mps::normalize(r.elements());
  next = Site(r.rows(), next.levels, next.right, times(r.view(), next.wide(), settings));
  here = Site(here.left, here.levels, r.rows(), std::move(q));
  if (form_ == Form::raw) rescale(length);
}

void Chain::shiftLeft(size_t site, const Settings& settings) {
  Site& here = sites_[site];
  Site& next = sites_[site - 1];
  auto [factor, basis] = splitExactly(here.wide(), settings);
  const double length = mps::normalize(factor.elements());
  next = Site(next.left, next.levels, factor.columns(), times(next.tall(), factor.view(), settings));
  here = Site(factor.columns(), here.levels, here.right, std::move(basis));
  if (form_ == Form::raw) rescale(length);
}

void Chain::moveCentre(size_t site, const Settings& settings) {
  if (form_ == Form::raw) {
    for (size_t index = 0; index < site; ++index) shiftRight(index, settings);
    for (size_t index = size() - 1; index > site; --index) shiftLeft(index, settings);
    rescale(mps::normalize(sites_[site].elements));
    centre_ = site;
  }
  if (form_ == Form::schmidt && site == 0) return;
  form_ = Form::centred;
  for (; centre_ < site; ++centre_) shiftRight(centre_, settings);
  for (; centre_ > site; --centre_) shiftLeft(centre_, settings);
}

void Chain::settle(size_t first, size_t last, const Settings& settings) {
  form_ = Form::centred;
  centre_ = last;
  moveCentre(first, settings);
  mps::normalize(sites_[first].elements);
}

std::vector<double> Chain::openAt(size_t site, const Settings& settings) {
  if (form_ != Form::schmidt) moveCentre(site, settings);
  requireNonzero();
  return form_ == Form::schmidt ? values_[site] : std::vector<double>(sites_[site].left, 1.0);
}

const std::vector<double>& Chain::schmidtValues(size_t bond, const Settings& settings) {
  if (form_ != Form::schmidt) enterSchmidtForm({}, settings);
  requireNonzero();
  return values_[bond];
}

Window Chain::windowAt(size_t first, size_t count, std::span<const double> leftValues) const {
  return {std::span(sites_).subspan(first, count), leftValues, std::span(values_).subspan(first + 1, count - 1)};
}

void Chain::commit(size_t first, Update& update) {
  std::move(update.sites.begin(), update.sites.end(), sites_.data() + first);
  std::move(update.innerValues.begin(), update.innerValues.end(), values_.data() + first + 1);
}

double Chain::enterSchmidtForm(const Truncation& truncation, const Settings& settings) {
  moveCentre(0, settings);
  requireElements(static_cast<double>(bytes()) / sizeof(Complex));
  Update update = truncateWindow(windowAt(0, size(), values_[0]), truncation, settings);
  commit(0, update);
  form_ = Form::schmidt;
  discarded_ = combinedDiscards(discarded_, update.discarded);
  return update.discarded;
}

void Chain::truncate(const Truncation& truncation, const Settings& settings) {
  if (enterSchmidtForm(truncation, settings) > kHarmlessDrift) settle(0, size() - 1, settings);
}

void Chain::applyMpo(const Mpo& mpo, const Truncation& truncation, const Settings& settings) {
  const size_t last = mpo.first + mpo.sites.size() - 1;
  // The centre may be anywhere in the window, whose own sites need not be isometries.
  moveCentre(std::clamp(centre_, mpo.first, last), settings);
  const std::vector<double> ones(sites_[mpo.first].left, 1.0);
  Update update = applyToWindow(windowAt(mpo.first, mpo.sites.size(), ones), mpo.sites, truncation, settings);
  commit(mpo.first, update);
  form_ = Form::centred;
  centre_ = mpo.first;
  rescale(update.norm);
  if (factor_ == 0) return;
  discarded_ = combinedDiscards(discarded_, update.discarded);
  // The last cut leaves an exact isometry on its right.
  if (update.discarded > kHarmlessDrift) settle(mpo.first, last - 1, settings);
}

}  // namespace ketwork::mps
