// What all of the C interface shares: statuses, messages, and room for results.

#include <array>
#include <string_view>
#include <thread>

#include "c_message.hpp"
#include "check.hpp"
#include "windtwin/windtwin.h"

namespace windtwin::test {
namespace {

constexpr std::array kAstm{-2.0, 1.0, -3.0, 5.0, -1.0, 3.0, -4.0, 4.0, -2.0};

const Case too_little_room("C: cycles need room, and say how much", [] {
  std::array<double, 7> range{};
  std::array<double, 7> count{};
  int64_t found = 0;
  const auto run = [&](int64_t room) {
    return wt_count_cycles(kAstm.data(), kAstm.size(), WT_RESIDUE_HALF, /*gate=*/0, room, range.data(),
                           /*mean=*/nullptr, count.data(), /*start=*/nullptr, /*end=*/nullptr, &found);
  };
  check(run(2) == WT_TOO_LITTLE_ROOM);
  check(found == 7);
  check(range[0] == 0.0, "an array was written to");
  check(run(7) == WT_OK);
  check(message().empty());
  double travel = 0.0;
  for (int k = 0; k < 7; ++k) travel += range[k] * count[k];
  check_near(travel, 23.0, 0.0);
});

const Case errors("C: bad input gives a status and this thread's message", [] {
  const std::array signal{0.0, double{NAN}};
  const double m = 4.0;
  double out = 0.0;
  check(wt_equivalent_loads(signal.data(), 2, &m, 1, 1, WT_RESIDUE_HALF, 0, &out) == WT_BAD_INPUT);
  check(message().find("sample") != std::string::npos);
  std::string elsewhere = "unset";
  std::thread([&] { elsewhere = message(); }).join();
  check(elsewhere.empty());
  std::array<char, 4> small{};
  check(wt_message(small.data(), small.size()) > std::ssize(small));
  check(std::string_view(small.data()).size() == small.size() - 1);
});

const Case null_or_unsound("C: each part refuses a NULL or an unsound argument", [] {
  const double m = 4.0;
  double out = 0.0;
  wt_tower* tower = nullptr;
  wt_library* library = nullptr;
  wt_rotor* rotor = nullptr;
  wt_expansion* expansion = nullptr;
  const std::array<double, 9> z{0, 40, 80};
  const std::array<int32_t, 3> kinds{9};
  check(wt_library_create(&library) == WT_OK);
  check(wt_rotor_create(z.data(), z.data(), z.data(), z.data(), 3, 1, 90, 0, 0, &rotor) == WT_OK);
  // In each call something is wrong, and the other arguments are only there to fill their places.
  for (const int32_t status : {
           wt_equivalent_loads(nullptr, 2, &m, 1, 1, 0, 0, &out),
           wt_equivalent_loads(kAstm.data(), -1, &m, 1, 1, 0, 0, &out),
           wt_equivalent_loads(kAstm.data(), 9, &m, 1, 1, 7, 0, &out),
           wt_equivalent_loads(kAstm.data(), 9, &m, 1, 1, 0, 0, nullptr),
           wt_counter_add(nullptr, kAstm.data(), 9),
           wt_counter_create(&m, 1, 0, 0, nullptr),
           wt_tower_create(z.data(), z.data(), z.data(), 2, -1, 1, 1, &tower),
           wt_tower_modes(tower, 1, nullptr, 0, &out, nullptr, nullptr, nullptr),
           wt_expansion_create(tower, kinds.data(), &m, &m, &m, 1, &m, 1, 0.1, 99, 0, 1, &expansion),
           wt_library_add(library, z.data(), 4),
           wt_find_frame(z.data(), 0, 40, 1, 0, 0, 1, &out),
           wt_fit_sections(z.data(), kinds.data(), 3, z.data(), 40, 0, library, 1, nullptr, nullptr, nullptr,
                           nullptr, nullptr, nullptr),
           wt_rotor_set_polar(rotor, 3, z.data(), z.data(), z.data(), 3),
           wt_rotor_loads(rotor, 1.2, 0, 0, 8, 1, 0, &out, &out),
       }) {
    check(status == WT_BAD_INPUT, std::to_string(status));
  }
  wt_library_destroy(library);
  wt_rotor_destroy(rotor);
  wt_tower_destroy(tower);
});

}  // namespace
}  // namespace windtwin::test
