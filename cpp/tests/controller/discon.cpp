// A controller library with the Bladed interface. Like real ones, it keeps its state in globals: it holds its
// first torque, and pitches a little further at every call since it was loaded.

#include <cstring>

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

namespace {

// Places in the swap array, from 0.
constexpr int kPitch = 3;
constexpr int kMeasuredTorque = 22;
constexpr int kPitchDemand = 41;
constexpr int kTorqueDemand = 46;

constexpr float kPitchPerCall = 1e-4F;  // rad

bool started = false;
float pitch = 0.0F;
float torque = 0.0F;

}  // namespace

extern "C" EXPORTED void DISCON(float* swap, int* failure, char* settings, char* /*output*/, char* message) {
  if (settings[0] == '\0') {
    constexpr char kComplaint[] = "no settings";
    std::memcpy(message, kComplaint, sizeof kComplaint);
    *failure = -1;
    return;
  }
  if (!started) {
    pitch = swap[kPitch];
    torque = swap[kMeasuredTorque];
    started = true;
  }
  pitch += kPitchPerCall;
  for (int blade = 0; blade < 3; ++blade) swap[kPitchDemand + blade] = pitch;
  swap[kTorqueDemand] = torque;
}
