#pragma once

#include <string>

#include "linalg/linalg.h"

namespace ketwork::linalg {

/// A BLAS and LAPACK with 32-bit integers, opened at run time and never closed.
class SystemLibrary {
 public:
  /// Opens the library that KETWORK_LINALG names, or else the first of the usual ones, once. Null if there is none.
  static const SystemLibrary* find();
  /// Why `find` gives null.
  static std::string absence();

  /// "libopenblas.so.0 (OpenBLAS 0.3.21)".
  const std::string& description() const { return description_; }

  /// Whether it has no way of being held to one thread, so that our pool must stay out of its work.
  bool keepsOwnThreads() const { return setThreads_ == nullptr; }

  /// A routine that `find` has checked for. It will run on the calling thread alone.
  template <typename Function>
  Function* routine(const char* name) const {
    return reinterpret_cast<Function*>(prepare(name));
  }

 private:
  SystemLibrary(void* handle, const std::string& path);
  void* prepare(const char* name) const;

  void (*setThreads_)(int) = nullptr;
  std::string description_;
};

/// What KETWORK_LINALG asks for. A path there stands for `system`.
Routines routinesOfEnvironment();

/// Null for the built-in routines. Throws `UNAVAILABLE` if the system's were asked for and there are none.
const SystemLibrary* libraryFor(Routines routines, bool isLarge);

}  // namespace ketwork::linalg
