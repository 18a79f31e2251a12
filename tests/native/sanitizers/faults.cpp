// Faults that an ordinary build lets pass, compiled as the addon is, to show that the sanitizers stop the tests.
#include <napi.h>

#include <climits>
#include <vector>

#include "common/binding/exports.h"

namespace ketwork {
namespace {

int readPastAllocation(int one) {
  const std::vector<int> numbers(one);
  return *numbers.end();
}

int readPastSize(int one) {
  std::vector<int> numbers(2);
  numbers.pop_back();
  return numbers[one];
}

int overflow(int one) {
  return INT_MAX + one;
}

Napi::Object exportAll(Napi::Env /*env*/, Napi::Object object) {
  binding::Exports exports = binding::Exports::root(object);
  const auto add = [&](const char* name, int (*fault)(int)) {
    exports.function(name, [fault](const binding::Arguments& arguments) {
      return Napi::Number::New(arguments.env(), fault(static_cast<int>(arguments.at(0, "one").integer(0, 1))));
    });
  };
  add("readPastAllocation", readPastAllocation);
  add("readPastSize", readPastSize);
  add("overflow", overflow);
  return object;
}

}  // namespace

NODE_API_MODULE(ketwork_faults, exportAll)

}  // namespace ketwork
