#pragma once

#include <stdexcept>
#include <string>

namespace ketwork {

/// Becomes a `KetworkError` in JavaScript. `code` is a key of `errorCodes` in core/extension/errors.ts.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message, int line = 0)
      : std::runtime_error(message), code_(code), line_(line) {}

  const char* code() const { return code_; }
  /// The line of the input at fault, counted from 1; 0 if there is none.
  int line() const { return line_; }

 private:
  const char* code_;
  int line_;
};

inline void requireArgument(bool holds, const char* message) {
  if (!holds) throw Error("INVALID_ARGUMENT", message);
}

}  // namespace ketwork
