#pragma once

#include <array>
#include <cstdio>
#include <string>

namespace windtwin::dynamics {

/// A number for a message, to four digits.
inline std::string rounded(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.4g", value);
  return text.data();
}

}  // namespace windtwin::dynamics
