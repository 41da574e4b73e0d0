#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace windtwin {

/// Runs numbered tasks on several threads, of which the caller's is one.
///
/// Tasks write to slots of their own and callers sum those in index order, which keeps results
/// identical for any thread count.
/// @param count The number of tasks.
/// @param threads The most threads to use; 0 for every core.
/// @param task Called as `task(i)`, once for each i below `count`, in no fixed order.
/// @throws Whatever the failing task of the lowest index threw. No task is begun after a failure.
template <class Task>
void parallel_for(std::size_t count, int threads, const Task& task) {
  const std::size_t wanted =
      threads > 0 ? static_cast<std::size_t>(threads) : std::thread::hardware_concurrency();
  const std::size_t useful = std::min(wanted, count);
  std::atomic<std::size_t> next{0};
  std::mutex guard;
  std::exception_ptr failure;
  std::size_t failed_index = count;
  const auto work = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        task(i);
      } catch (...) {
        const std::scoped_lock lock(guard);
        if (i < failed_index) {
          failed_index = i;
          failure = std::current_exception();
        }
        next = count;
      }
    }
  };
  std::vector<std::thread> workers;
  workers.reserve(useful);
  for (std::size_t t = 1; t < useful; ++t) {
    try {
      workers.emplace_back(work);
    } catch (const std::system_error&) {
      break;  // The threads already running share the work.
    }
  }
  work();
  for (auto& worker : workers) worker.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace windtwin
