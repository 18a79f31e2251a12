#include "comm/shared_library.h"

#include <dlfcn.h>

#include <utility>

#include "common/error.h"

namespace ketwork::comm {

SharedLibrary::SharedLibrary(std::string soname, Scope scope)
    : soname_(std::move(soname)),
      handle_(dlopen(soname_.c_str(), RTLD_NOW | (scope == Scope::global ? RTLD_GLOBAL : RTLD_LOCAL))) {
  if (handle_ == nullptr) throw Error("UNAVAILABLE", dlerror());
}

bool SharedLibrary::isLoaded(const std::string& soname) {
  return dlopen(soname.c_str(), RTLD_LAZY | RTLD_NOLOAD) != nullptr;
}

void* SharedLibrary::find(const char* name) const {
  return dlsym(handle_, name);
}

void* SharedLibrary::require(const char* name) const {
  void* symbol = find(name);
  if (symbol == nullptr) throw Error("UNAVAILABLE", soname_ + " does not define " + name);
  return symbol;
}

}  // namespace ketwork::comm
