#pragma once

#include <memory>
#include <span>
#include <vector>

#include "common/code_reader.h"
#include "common/error.h"
#include "common/progress.h"
#include "dynamics/device.h"
#include "dynamics/scheme.h"

namespace ketwork::dynamics {

/// Objects by number. A number that is released is given out again.
template <typename T>
class Table {
 public:
  size_t add(std::unique_ptr<T> object) {
    if (free_.empty()) {
      free_.push_back(objects_.size());
      objects_.emplace_back();
    }
    const size_t number = free_.back();
    free_.pop_back();
    objects_[number] = std::move(object);
    return number;
  }

  T& at(double number) const { return *share(number); }

  const std::shared_ptr<T>& share(double number) const {
    const bool isInRange = number >= 0 && number < static_cast<double>(objects_.size());
    requireArgument(isInRange && objects_[static_cast<size_t>(number)], "No state, action or scheme has this number.");
    return objects_[static_cast<size_t>(number)];
  }

  void release(double number) {
    at(number);
    objects_[static_cast<size_t>(number)].reset();
    free_.push_back(static_cast<size_t>(number));
  }

  size_t count() const { return objects_.size() - free_.size(); }

 private:
  std::vector<std::shared_ptr<T>> objects_;
  std::vector<size_t> free_;
};

/// States of one layout and the actions on them. Work comes as a list of commands, so that a whole step of an
/// integrator costs one call from JavaScript; native/dynamics/commands.ts gives their form.
class Workspace {
 public:
  Workspace(const Layout& layout, DeviceFactory makeDevice) : layout_(layout), device_(makeDevice(layout)) {}

  const Layout& layout() const { return layout_; }
  size_t bytes() const { return vectors_.count() * layout_.bytes(); }

  size_t allocate() { return vectors_.add(device_->allocate()); }
  void release(double vector) { vectors_.release(vector); }
  void write(double vector, std::span<const double> interleaved);
  void read(double vector, std::span<double> interleaved);
  /// It must not outlive the workspace.
  std::shared_ptr<Vector> share(double vector) const { return vectors_.share(vector); }
  size_t compile(KroneckerSum sum);
  size_t compileScheme(std::span<const double> code);

  /// Returns what the commands measured, which is valid until the next run.
  const std::vector<double>& run(std::span<const double> commands, const Progress& progress);

 private:
  std::span<const Summand> readSummands(CodeReader& reader);
  void reportError(double squaredError);
  void runStep(CodeReader& reader, const Progress& progress);
  void runCommand(CodeReader& reader, const Progress& progress);

  Layout layout_;
  // Declared before the tables, whose objects must go first.
  std::unique_ptr<Device> device_;
  Table<Vector> vectors_;
  Table<Action> actions_;
  Table<Scheme> schemes_;
  std::vector<void*> stepStates_;
  Summand summands_[kMaxSummands] = {};
  std::vector<double> results_;
};

}  // namespace ketwork::dynamics
