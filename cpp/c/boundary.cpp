// Each thread's message, and the two functions that return no status.

#include "boundary.hpp"

#include <array>

namespace windtwin::c {
namespace {

// Fixed in size, so that a message needs no memory when that has run out.
thread_local std::array<char, 2048> message;
thread_local std::size_t message_length = 0;

}  // namespace

void say(std::string_view text) noexcept {
  if (message_length > 0 && message_length < message.size()) message[message_length++] = ' ';
  const std::size_t count = std::min(text.size(), message.size() - message_length);
  std::copy_n(text.begin(), count, message.data() + message_length);
  message_length += count;
}

void forget() noexcept { message_length = 0; }

}  // namespace windtwin::c

const char* wt_version() { return WINDTWIN_VERSION; }

int64_t wt_message(char* text, int64_t room) {
  const auto length = static_cast<int64_t>(windtwin::c::message_length);
  if (text != nullptr && room > 0) {
    const int64_t kept = std::min(length, room - 1);
    std::copy_n(windtwin::c::message.data(), kept, text);
    text[kept] = '\0';
  }
  return length;
}
