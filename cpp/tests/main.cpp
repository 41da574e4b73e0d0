// Runs every case, and prints those that fail.

#include <cstdio>

#include "check.hpp"

int main() {
  int failed = 0;
  for (const auto* each : windtwin::test::Case::all()) {
    try {
      each->body();
    } catch (const std::exception& error) {
      std::printf("FAILED %s: %s\n", each->name, error.what());
      ++failed;
    }
  }
  std::printf("%d of %zu failed\n", failed, windtwin::test::Case::all().size());
  return failed == 0 ? 0 : 1;
}
