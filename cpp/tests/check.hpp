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

inline void check(bool holds, const std::string& detail = "", Where at = Where::current()) {
  if (!holds)
    throw std::runtime_error(std::string(at.file_name()) + ":" + std::to_string(at.line()) + " " + detail);
}

inline void check_near(double value, double expected, double tolerance, Where at = Where::current()) {
  check(std::abs(value - expected) <= tolerance,
        std::to_string(value) + " is not " + std::to_string(expected), at);
}

inline void check_refused(const std::function<void()>& call, Where at = Where::current()) {
  try {
    call();
  } catch (const InputError&) {
    return;
  }
  check(false, "was not refused", at);
}

/// The refusal's message must hold these `words`.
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

}  // namespace windtwin::test
