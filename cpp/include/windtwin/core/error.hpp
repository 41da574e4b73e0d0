#pragma once

#include <cmath>
#include <span>
#include <stdexcept>
#include <string>

// An exception is caught across shared libraries only if both see one type.
#if defined(__GNUC__)
#define WINDTWIN_VISIBLE __attribute__((visibility("default")))
#else
#define WINDTWIN_VISIBLE
#endif

namespace windtwin {

/// Input that the engine cannot give a sound result for. The message is written for the user.
class WINDTWIN_VISIBLE InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A check that stays on in release builds.
inline void require(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

inline void require_finite(std::span<const double> values, const char* name) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!(std::abs(values[i]) < 1e100)) {  // or would overflow in any product
      throw InputError(std::string(name) + " is not finite at index " + std::to_string(i));
    }
  }
}

inline void require_increasing(std::span<const double> values, const char* name) {
  require_finite(values, name);
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (values[i] <= values[i - 1]) {
      throw InputError(std::string(name) + " does not increase at index " + std::to_string(i));
    }
  }
}

}  // namespace windtwin
