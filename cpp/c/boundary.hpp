#pragma once

// What every C function does at the boundary: check pointers and counts, and turn exceptions into statuses.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <new>
#include <span>
#include <string_view>
#include <vector>

#include "windtwin/core/error.hpp"
#include "windtwin/windtwin.h"

namespace windtwin::c {

/// Adds to this thread's message, as far as there is room.
void say(std::string_view text) noexcept;
void forget() noexcept;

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

template <class T>
T& at(T* pointer) {
  if (pointer == nullptr) throw InputError("a handle or an output is NULL");
  return *pointer;
}

template <class T>
std::span<T> array(T* first, std::int64_t count, std::int64_t width = 1) {
  require(count >= 0 && count < 1'000'000'000'000, "a count is negative, or absurdly large");
  require(first != nullptr || count == 0, "an array is NULL");
  return {first, static_cast<std::size_t>(count * width)};
}

inline std::vector<double> copied(const double* first, std::int64_t count) {
  const auto values = array(first, count);
  return {values.begin(), values.end()};
}

/// Writes a field of each item to an output that may be NULL.
template <class T, class Items, class Field = std::identity>
void put(T* out, const Items& items, const Field& field = {}) {
  if (out == nullptr) return;
  for (const auto& item : items) *out++ = static_cast<T>(std::invoke(field, item));
}

/// A handle is NULL unless its making succeeds.
template <class Handle, class Make>
std::int32_t create(Handle** handle, const Make& make) noexcept {
  return guarded([&] {
    at(handle) = nullptr;
    *handle = new Handle{make()};  // NOLINT(bugprone-unhandled-exception-at-new): guarded catches it
  });
}

}  // namespace windtwin::c
