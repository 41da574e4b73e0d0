#pragma once

// The engine's tests need nothing but a compiler, so that they run wherever it is embedded.

#include <cmath>
#include <functional>
#include <source_location>
#include <stdexcept>
#include <string>
#include <vector>

#include "windtwin/core/error.hpp"

namespace windtwin::test {

/// A test. Defining one at namespace scope lists it, and it fails by throwing. The test files are compiled as
/// one unit, so each case needs a name of its own.
struct Case {
  Case(const char* title, std::function<void()> run) : name(title), body(std::move(run)) {
    all().push_back(this);
  }
  static std::vector<const Case*>& all() {
    static std::vector<const Case*> cases;
    return cases;
  }
  const char* name;
  std::function<void()> body;
};

using Where = std::source_location;

/// A failure names the caller's file and line, and adds the `detail`.
inline void check(bool holds, const std::string& detail = "", Where at = Where::current()) {
  if (holds) return;
  throw std::runtime_error(std::string(at.file_name()) + ":" + std::to_string(at.line()) + " " + detail);
}

/// The `tolerance` is absolute. NaN fails.
inline void check_near(double value, double expected, double tolerance, Where at = Where::current()) {
  check(std::abs(value - expected) <= tolerance,
        std::to_string(value) + " is not " + std::to_string(expected), at);
}

/// The `call` must throw InputError, with a message that holds these `words`.
inline void check_refused(const std::string& words, const std::function<void()>& call,
                          Where at = Where::current()) {
  try {
    call();
  } catch (const InputError& error) {
    check(std::string(error.what()).find(words) != std::string::npos, error.what(), at);
    return;
  }
  check(false, "was not refused", at);
}

/// The same with any message.
inline void check_refused(const std::function<void()>& call, Where at = Where::current()) {
  check_refused("", call, at);
}

}  // namespace windtwin::test
