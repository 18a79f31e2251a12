#include "common/binding/exports.h"

#include "common/binding/errors.h"

namespace ketwork::binding {

Exports Exports::root(Napi::Object object) {
  Exports exports(object);
  exports.function("setErrorFactory", [](const Arguments& arguments) {
    setErrorFactory(arguments.env(), arguments.at(0, "factory").function());
    return arguments.env().Undefined();
  });
  return exports;
}

Exports Exports::group(const char* name) {
  const Napi::Object nested = Napi::Object::New(object_.Env());
  object_[name] = nested;
  return Exports(nested);
}

void Exports::function(const std::string& name, const std::function<Napi::Value(const Arguments&)>& body) {
  const auto guarded = [body](const Napi::CallbackInfo& info) {
    try {
      return body(Arguments(info));
    } catch (...) {
      throw toJavaScriptError(info.Env(), std::current_exception());
    }
  };
  object_[name] = Napi::Function::New(object_.Env(), guarded, name);
}

void Exports::task(const std::string& name, const std::function<Task(const Arguments&)>& prepare) {
  function(name, [prepare](const Arguments& arguments) { return runNow(arguments.env(), prepare(arguments)); });
  function(name + "Async",
           [prepare](const Arguments& arguments) { return startJob(arguments.env(), prepare(arguments)); });
}

}  // namespace ketwork::binding
