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
  const auto message_length = static_cast<int64_t>(windtwin::c::message_length);
  if (text != nullptr && room > 0)
    *std::copy_n(windtwin::c::message.data(), std::min(message_length, room - 1), text) = 0;
  return message_length;
}
