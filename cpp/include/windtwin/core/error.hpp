#pragma once

// The engine's one kind of error, and the checks that throw it. They stay on in release builds.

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

/// Checks a condition on the input.
/// @param condition What must hold. Write it so that NaN makes it false.
/// @param message What the user is told otherwise.
/// @throws InputError If the condition is false.
inline void require(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

/// Checks that values are numbers of a usable size.
/// @param values In any unit.
/// @param name What the message calls them, such as "the chord".
/// @throws InputError With the index of the first value that is NaN, or 1e100 or more in size.
inline void require_finite(std::span<const double> values, const char* name) {
  constexpr double kLargest = 1e100;  // a product of a few larger numbers would overflow
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!(std::abs(values[i]) < kLargest)) {
      throw InputError(std::string(name) + " is not finite at index " + std::to_string(i));
    }
  }
}

/// Checks that values are finite and increase strictly.
/// @param values In any unit.
/// @param name What the message calls them, such as "the span".
/// @throws InputError With the index of the first value that fails.
inline void require_increasing(std::span<const double> values, const char* name) {
  require_finite(values, name);
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (values[i] <= values[i - 1]) {
      throw InputError(std::string(name) + " does not increase at index " + std::to_string(i));
    }
  }
}

}  // namespace windtwin
