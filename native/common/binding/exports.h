#pragma once

#include <napi.h>

#include <functional>
#include <string>

#include "common/binding/task.h"
#include "common/binding/value.h"

namespace ketwork::binding {

/// Fills an addon's exports. Whatever an exported function throws reaches JavaScript as a `KetworkError`.
class Exports {
 public:
  /// Starts with `setErrorFactory`, which the loader calls first.
  static Exports root(Napi::Object object);

  /// A nested object, one for each domain.
  Exports group(const char* name);

  void function(const std::string& name, const std::function<Napi::Value(const Arguments&)>& body);

  /// Exports `name`, which runs the task at once, and `nameAsync`, which starts it as a job.
  void task(const std::string& name, const std::function<Task(const Arguments&)>& prepare);

 private:
  explicit Exports(Napi::Object object) : object_(object) {}

  Napi::Object object_;
};

}  // namespace ketwork::binding
