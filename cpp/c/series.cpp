// Reading a run's record.

#include "boundary.hpp"
#include "handles.hpp"

using namespace windtwin;
using namespace windtwin::c;

namespace {

/// Writes to an output of WT_NAME_ROOM bytes that may be NULL.
void put_name(char* out, const std::string& name) {
  if (out == nullptr) return;
  const std::size_t length = name.copy(out, WT_NAME_ROOM - 1);
  out[length] = '\0';
}

}  // namespace

int32_t wt_series_size(const wt_series* series, int64_t* channels, int64_t* samples, double* start,
                       double* step) {
  return guarded([&] {
    const dynamics::Series& own = at(series).series;
    if (channels != nullptr) *channels = std::ssize(own.channels);
    if (samples != nullptr) *samples = static_cast<int64_t>(own.samples);
    if (start != nullptr) *start = own.start;
    if (step != nullptr) *step = own.step;
  });
}

int32_t wt_series_channel(const wt_series* series, int64_t channel, char* name, char* unit) {
  return guarded([&] {
    const auto& channels = at(series).series.channels;
    require(channel >= 0 && channel < std::ssize(channels), "the record has no such channel");
    put_name(name, channels[channel].name);
    put_name(unit, channels[channel].unit);
  });
}

int32_t wt_series_values(const wt_series* series, const char* name, double* values) {
  return guarded([&] { put(&at(values), at(series).series[text_of(name)]); });
}

void wt_series_destroy(wt_series* series) { delete series; }
