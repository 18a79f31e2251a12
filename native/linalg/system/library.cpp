#include "linalg/system/library.h"

#include <dlfcn.h>

#include <cstdlib>
#include <map>
#include <mutex>
#include <string_view>

#include "common/error.h"

namespace ketwork::linalg {
namespace {

// Only tuned libraries: the reference BLAS is many times slower than the built-in product.
#ifdef __APPLE__
constexpr const char* kUsualNames[] = {"/System/Library/Frameworks/Accelerate.framework/Accelerate"};
#else
constexpr const char* kUsualNames[] = {"libopenblas.so.0", "libmkl_rt.so.2", "libmkl_rt.so"};
#endif

constexpr const char* kRoutines[] = {"cblas_sgemm", "cblas_dgemm", "cblas_cgemm", "cblas_zgemm", "dgeqrf_",
                                     "zgeqrf_",     "dorgqr_",     "zungqr_",     "dgesdd_",     "zgesdd_",
                                     "dsyevd_",     "zheevd_",     "zgeevx_"};

const std::string& setting() {
  static const std::string text = [] {
    const char* value = std::getenv("KETWORK_LINALG");
    return value == nullptr || *value == '\0' ? "auto" : value;
  }();
  return text;
}

bool settingIsPath() {
  return setting().find_first_of("/.") != std::string::npos;
}

struct Search {
  void* handle = nullptr;
  std::string path;
  std::string failure = "no OpenBLAS, MKL or Accelerate was found (on Debian, install libopenblas0)";
  std::map<std::string_view, void*> routines;

  bool tryToOpen(const std::string& name) {
    void* opened = dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (opened == nullptr) {
      if (settingIsPath()) failure = dlerror();
      return false;
    }
    for (const char* routine : kRoutines) {
      routines[routine] = dlsym(opened, routine);
      if (routines[routine] != nullptr) continue;
      failure = name + " lacks the routine " + routine;
      return false;
    }
    handle = opened;
    path = name;
    return true;
  }
};

const Search& search() {
  static const Search& result = *[] {
    auto* attempt = new Search;
    if (settingIsPath()) {
      attempt->tryToOpen(setting());
      return attempt;
    }
    for (const char* name : kUsualNames) {
      if (attempt->tryToOpen(name)) break;
    }
    return attempt;
  }();
  return result;
}

}  // namespace

SystemLibrary::SystemLibrary(void* handle, const std::string& path) : description_(path) {
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads"}) {
    if (setThreads_ == nullptr) setThreads_ = reinterpret_cast<void (*)(int)>(dlsym(handle, name));
  }
  if (void* getConfig = dlsym(handle, "openblas_get_config")) {
    const std::string config = reinterpret_cast<const char* (*)()>(getConfig)();
    description_ += " (" + config.substr(0, config.find(' ', config.find(' ') + 1)) + ")";
  }
}

const SystemLibrary* SystemLibrary::find() {
  static const SystemLibrary* library =
      search().handle == nullptr ? nullptr : new SystemLibrary(search().handle, search().path);
  return library;
}

std::string SystemLibrary::absence() {
  return search().failure;
}

void* SystemLibrary::prepare(const char* name) const {
  // A library that is built on OpenMP keeps this number for each thread.
  thread_local bool isHeldToOneThread = false;
  if (!isHeldToOneThread && setThreads_ != nullptr) {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    setThreads_(1);
    isHeldToOneThread = true;
  }
  return search().routines.at(name);
}

Routines routinesOfEnvironment() {
  static const Routines routines = [] {
    if (setting() == "auto") return Routines::automatic;
    if (setting() == "builtin") return Routines::builtin;
    if (setting() == "system" || settingIsPath()) return Routines::system;
    throw Error("INVALID_OPTION", "KETWORK_LINALG is \"" + setting() +
                                      "\"; set it to auto, builtin, system or the path of a library, or unset it.");
  }();
  return routines;
}

const SystemLibrary* libraryFor(Routines routines, bool isLarge) {
  if (routines == Routines::automatic) routines = routinesOfEnvironment();
  if (routines == Routines::builtin || (routines == Routines::automatic && !isLarge)) return nullptr;
  const SystemLibrary* library = SystemLibrary::find();
  if (library != nullptr || routines == Routines::automatic) return library;
  throw Error("UNAVAILABLE", "The system's BLAS and LAPACK were asked for, but " + SystemLibrary::absence() +
                                 ". With KETWORK_LINALG unset, the built-in routines serve.");
}

}  // namespace ketwork::linalg
