#pragma once

// What every C function does at the boundary: check pointers and counts, and turn exceptions into statuses.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "windtwin/core/error.hpp"
#include "windtwin/windtwin.h"

namespace windtwin::c {

/// Adds to this thread's message, as far as there is room.
void say(std::string_view text) noexcept;

/// Empties this thread's message.
void forget() noexcept;

/// Does the `work`, and turns whatever it throws into a status and a message.
template <class Work>
std::int32_t guarded(const Work& work) noexcept {
  const auto fail = [](std::int32_t status, std::string_view text) {
    forget();
    say(text);
    return status;
  };
  forget();
  try {
    work();
    return WT_OK;
  } catch (const InputError& error) {
    return fail(WT_BAD_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return fail(WT_OUT_OF_MEMORY, "memory ran out");
  } catch (const std::exception& error) {
    return fail(WT_INTERNAL_ERROR, error.what());
  } catch (...) {
    return fail(WT_INTERNAL_ERROR, "an unknown error");
  }
}

/// What a handle or an output points to.
template <class T>
T& at(T* pointer) {
  if (pointer == nullptr) throw InputError("a handle or an output is NULL");
  return *pointer;
}

/// A host's array of `count` items, each of `width` values. An empty one may be NULL.
template <class T>
std::span<T> array(T* first, std::int64_t count, std::int64_t width = 1) {
  constexpr std::int64_t kLargestCount = 1'000'000'000'000;  // more than any memory holds
  require(count >= 0 && count < kLargestCount, "a count is negative, or absurdly large");
  require(first != nullptr || count == 0, "an array is NULL");
  return {first, static_cast<std::size_t>(count * width)};
}

inline std::vector<double> copied(const double* first, std::int64_t count) {
  const auto values = array(first, count);
  return {values.begin(), values.end()};
}

inline std::string text_of(const char* text) {
  require(text != nullptr, "a text is NULL");
  return text;
}

inline void require_not_negative(std::span<const double> values, const char* name) {
  require_finite(values, name);
  if (std::ranges::any_of(values, [](double value) { return value < 0.0; })) {
    throw InputError(std::string(name) + " must not be negative");
  }
}

/// Writes a field of each item to an output that may be NULL.
template <class T, class Items, class Field = std::identity>
void put(T* out, const Items& items, const Field& field = {}) {
  if (out == nullptr) return;
  for (const auto& item : items) *out++ = static_cast<T>(std::invoke(field, item));
}

/// Makes a handle of what `make()` returns. It is NULL unless its making succeeds.
template <class Handle, class Make>
std::int32_t create(Handle** handle, const Make& make) noexcept {
  return guarded([&] {
    at(handle) = nullptr;
    *handle = new Handle{make()};  // NOLINT(bugprone-unhandled-exception-at-new): guarded catches it
  });
}

}  // namespace windtwin::c
