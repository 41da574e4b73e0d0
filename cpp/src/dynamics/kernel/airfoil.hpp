#pragma once

// Unsteady airfoils, after Beddoes and Leishman. Time is the flow's travel in half chords.
//
// The shed wake delays the angle of attack by two lags (Wagner's function). The flow's separation follows
// that angle through two more: the pressure's, then the boundary layer's. Lift returns
// more slowly than it goes, and the nose's suction does not. The forces are the static ones,
// plus the change from the share of the chord that is attached beyond its static value. So a steady flow
// gives the static polar exactly.

#include "dynamics/kernel/vectors.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

/// The columns of `AirfoilColumn` at eight angles.
struct Coefficients {
  Pack normal;
  Pack chordwise;
  Pack attached;
  Pack normal_slope;  // per radian
  Pack normal_by_attached;
  Pack chordwise_by_attached;
};

/// Where angles lie in their airfoils' tables.
struct TablePlace {
  std::array<int, kLanes> row;
  Pack part;  // of the way to the next row
};

inline constexpr auto kRowsPerRadian = static_cast<float>(kAirfoilRows / (2.0 * kPi));

WINDTWIN_INLINE TablePlace find_angle(const Row& first_row, const Pack& alpha) {
  const Pack position = clamp(alpha * kRowsPerRadian + 0.5F * kAirfoilRows, 0.0F, float{kAirfoilRows});
  const Pack whole = floor(position);
  return {(whole + first_row).integers(), position - whole};
}

WINDTWIN_INLINE Coefficients look_up(const BladeModel& blade, const TablePlace& place) {
  Block rows;
  for (std::size_t k = 0; k < kLanes; ++k) rows[k] = blade.airfoils[place.row[k]];
  const Block columns = transposed(rows);
  return {.normal = columns[kNormal] + place.part * columns[kNormalSlope],
          .chordwise = columns[kChordwise] + place.part * columns[kChordwiseSlope],
          .attached = columns[kAttached] + place.part * columns[kAttachedSlope],
          .normal_slope = columns[kNormalSlope] * kRowsPerRadian,
          .normal_by_attached = columns[kNormalByAttached],
          .chordwise_by_attached = columns[kChordwiseByAttached]};
}

/// What a lag still lacks, after its input has changed evenly over `x` time constants. It is
/// before · exp(−x) + change · exp(−x / 2), with exp(x) taken as 1 + x + x² / 2.
WINDTWIN_INLINE Pack deficiency(const Pack& before, const Pack& change, const Pack& x) {
  const Pack half_step = 1.0F + 0.5F * x;
  return (before + change * half_step) / (1.0F + x * half_step);
}

/// The memory of eight sections. Each step calls `effective_angle` and then `add_stall`.
class UnsteadyAirfoil {
 public:
  /// The angle that the flow acts by, after it has travelled `travel` further. `first` starts it at rest.
  WINDTWIN_INLINE Pack effective_angle(const Pack& alpha, const Pack& travel, const Pack& unsteady,
                                       bool first) {
    const Pack change = first ? 0.0F : alpha - alpha_;
    alpha_ = alpha;
    travel_ = travel;
    slow_wake_ = deficiency(slow_wake_, kSlowShare * change, kSlowRate * travel);
    quick_wake_ = deficiency(quick_wake_, (1.0F - kSlowShare) * change, kQuickRate * travel);
    weight_ = unsteady * clamp((kCutOut - abs(alpha)) * (1.0F / kFade), 0.0F, 1.0F);
    return alpha - weight_ * (slow_wake_ + quick_wake_);
  }

  /// Adds dynamic stall to the static coefficients at the effective angle.
  WINDTWIN_INLINE void add_stall(Coefficients& at, const Pack& zero_lift_angle, bool first) {
    const Pack change = first ? 0.0F : at.attached - attached_;
    const Pack pressure = deficiency(pressure_, change, travel_ * (1.0F / kPressureTime));
    const Pack felt = change - (pressure - pressure_);
    const Pack rate = if_less(0.0F, felt, 1.0F / kReattachTime, 1.0F / kSeparateTime);
    layer_ = deficiency(layer_, felt, travel_ * rate);
    suction_ = deficiency(suction_, felt, travel_ * (1.0F / kSeparateTime));
    pressure_ = pressure;
    attached_ = at.attached;
    at.normal = at.normal - weight_ * (pressure_ + layer_) * at.normal_by_attached;
    at.chordwise = at.chordwise - weight_ * (pressure_ + suction_) * at.chordwise_by_attached;

    add_vortex(at, zero_lift_angle, first);
  }

 private:
  /// The lift that separation takes away gathers in a vortex, which fades as it is carried off.
  WINDTWIN_INLINE void add_vortex(Coefficients& at, const Pack& zero_lift_angle, bool first) {
    const Pack still_attached = at.attached - pressure_ - layer_;
    const Pack lost = (1.0F - still_attached) * at.normal_by_attached;
    const Pack gathered = first ? 0.0F : lost - lost_;
    vortex_ = max(deficiency(vortex_, gathered, travel_ * (1.0F / kVortexTime)), 0.0F);
    lost_ = lost;
    // It lifts only in stall. After Pierce, it adds to the suction before that too, and by half in stall.
    const Pack vortex = weight_ * vortex_;
    at.normal = at.normal + if_less(still_attached, kStalled, vortex, 0.0F);
    const Pack lean = if_less(still_attached, kStalled, 0.5F * alpha_, alpha_ - zero_lift_angle);
    at.chordwise = at.chordwise + vortex * lean;
  }

  // The model's usual constants, which are AeroDyn's defaults too. Times are in half chords of travel.
  static constexpr float kSlowShare = 0.3F;     // A₁ of Wagner's function; A₂ is the rest
  static constexpr float kSlowRate = 0.14F;     // b₁
  static constexpr float kQuickRate = 0.53F;    // b₂
  static constexpr float kPressureTime = 1.7F;  // of the pressure at the nose
  static constexpr float kSeparateTime = 3.0F;  // of the boundary layer, as it separates
  static constexpr float kReattachTime = 4.5F;  // and as it attaches again
  static constexpr float kVortexTime = 6.0F;    // of the vortex's fading
  static constexpr float kStalled = 0.7F;       // the attached share below which a vortex forms
  static constexpr auto kCutOut = static_cast<float>(45.0 * kDegree);  // beyond it the polar is static
  static constexpr auto kFade = static_cast<float>(5.0 * kDegree);     // the model fades over this before it

  // Of the latest step.
  Pack alpha_;
  Pack travel_;
  Pack weight_;    // of all unsteady effects, from 0 to 1
  Pack attached_;  // the static share
  Pack lost_;      // the normal force that separation takes
  Pack vortex_;

  // The deficiencies: of the angle of attack, and then of the attached share.
  Pack slow_wake_;
  Pack quick_wake_;
  Pack pressure_;
  Pack layer_;    // for the normal force
  Pack suction_;  // for the chordwise force
};

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
