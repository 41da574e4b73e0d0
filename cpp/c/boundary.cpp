#include "boundary.hpp"

#include <array>

namespace windtwin::c {
namespace {

// Fixed in size, so that a message needs no memory when that has run out.
thread_local std::array<char, 2048> message;
thread_local std::size_t length = 0;

}  // namespace

void say(std::string_view text) noexcept {
  if (length > 0 && length < message.size()) message[length++] = ' ';
  const std::size_t count = std::min(text.size(), message.size() - length);
  std::copy_n(text.data(), count, message.data() + length);
  length += count;
}

void forget() noexcept { length = 0; }

}  // namespace windtwin::c

const char* wt_version() { return WINDTWIN_VERSION; }

int64_t wt_message(char* text, int64_t room) {
  const auto length = static_cast<int64_t>(windtwin::c::length);
  if (text != nullptr && room > 0)
    *std::copy_n(windtwin::c::message.data(), std::min(length, room - 1), text) = 0;
  return length;
}
