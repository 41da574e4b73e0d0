#pragma once

#include <array>
#include <string>

#include "windtwin/windtwin.h"

namespace windtwin::test {

/// What the C interface has to say of this thread's last call.
inline std::string message() {
  std::array<char, 1024> text{};
  wt_message(text.data(), text.size());
  return text.data();
}

}  // namespace windtwin::test
