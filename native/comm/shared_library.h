#pragma once

#include <cstdint>
#include <string>

namespace ketwork::comm {

/// It is never unloaded: communication libraries leave threads and hooks behind.
class SharedLibrary {
 public:
  /// MPI must be `global`, because the components that it loads look for its symbols there.
  enum class Scope : uint8_t { local, global };

  SharedLibrary(std::string soname, Scope scope);

  /// Whether the process holds it already.
  static bool isLoaded(const std::string& soname);

  const std::string& soname() const { return soname_; }

  /// Null if there is no such symbol.
  void* find(const char* name) const;
  void* require(const char* name) const;

  /// Calls a C function, whose parameters must have exactly the types of `arguments`.
  template <typename Result = int, typename... Arguments>
  Result call(const char* name, Arguments... arguments) const {
    return reinterpret_cast<Result (*)(Arguments...)>(require(name))(arguments...);
  }

 private:
  std::string soname_;
  void* handle_;
};

}  // namespace ketwork::comm
