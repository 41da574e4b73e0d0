#pragma once

// The induction of blade element momentum theory, with Prandtl's losses and Buhl's thrust.
//
// For one element it depends only on the pitch and on the ratio of the two free flows. So it is solved once,
// by Newton's method, over a grid of both, and a run only interpolates.

#include "dynamics/kernel/airfoil.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

inline constexpr auto kLowestPitch = static_cast<float>(-15.0 * kDegree);
inline constexpr auto kPitchSpacing = static_cast<float>(1.5 * kDegree);
inline constexpr float kMiddleRatio = 7.0F;  // the tip-speed ratio at the middle of the grid of flows
inline constexpr float kLeastFlow = 1e-3F;   // the theory has no meaning in reversed flow

/// Induced velocities along the shaft and round it, or their shares of the free flows.
struct Induction {
  Pack axial, swirl;
};

/// Prandtl's (2/π) acos(exp(−f)) to 1e-4, with the arc cosine of Abramowitz and Stegun's 4.4.45.
WINDTWIN_INLINE Pack prandtl(const Pack& f) {
  const Pack y = 0.25F * min(f, 20.0F);
  const Pack fourth_root = 1.0F + y * (1.0F + y * (0.5F + y * (1.0F / 6.0F)));
  const Pack root = fourth_root * fourth_root;
  const Pack e = 1.0F / (root * root);
  return sqrt(1.0F - e) * (1.0F + e * (-0.1350420F + e * (0.0472781F - e * 0.0119240F)));
}

/// One step towards the induction factors in the axial flow `wind` and the tangential flow `motion`.
inline Induction improved(const Induction& factors, const BladeModel& blade, const Elements& elements,
                          const Pack& wind, const Pack& motion, Turn pitch) {
  constexpr float kBuhl = 0.4F;  // the induction from which his thrust holds
  constexpr float kLeastLoss = 0.02F;
  constexpr float kLongestStep = 0.2F;
  constexpr float kMostInduction = 0.95F;
  constexpr float kMostSwirl = 0.9F;
  constexpr float kSwirlStep = 0.7F;  // near the root, swirl feeds back strongly on the angle of attack

  const Vectors setting = pitch(Vectors{elements.cos_twist, elements.sin_twist, 0.0F});
  const Pack a = factors.axial;
  const Pack through = wind * (1.0F - a);
  const Pack past = motion * (1.0F + factors.swirl);
  const Pack speed = sqrt(through * through + past * past);
  const Pack alpha = atan2(through * setting.x - past * setting.y, through * setting.y + past * setting.x);
  const Coefficients at = look_up(blade, find_angle(elements.plain_row, alpha));
  const Pack drag = Pack(elements.zero_lift_drag) / speed;
  const Pack thrust = at.normal * setting.x - at.chordwise * setting.y + drag * through;
  const Pack drive = at.normal * setting.y + at.chordwise * setting.x - drag * past;
  const Pack per_sine = speed / through;
  const Pack loss =
      max(prandtl(per_sine * elements.tip_loss) * prandtl(per_sine * elements.hub_loss), kLeastLoss);

  // The thrust coefficients of the blades and of momentum, and their slopes by the axial factor.
  const Pack load = Pack(elements.solidity) * speed / wind;
  const Pack of_blades = load * speed * thrust / wind;
  const Pack blade_slope = load * (max(at.normal_slope, 0.0F) + abs(thrust));
  const Pack linear = 4.0F * loss - 40.0F / 9.0F;
  const Pack quadratic = 50.0F / 9.0F - 4.0F * loss;
  const Pack of_momentum =
      if_less(a, kBuhl, 4.0F * loss * a * (1.0F - a), 8.0F / 9.0F + a * (linear + a * quadratic));
  const Pack momentum_slope =
      if_less(a, kBuhl, 4.0F * loss * (1.0F - 2.0F * a), linear + 2.0F * a * quadratic);
  const Pack step =
      clamp((of_blades - of_momentum) / (blade_slope + momentum_slope), -kLongestStep, kLongestStep);
  const Pack swirl = load * speed * drive / (4.0F * loss * (1.0F - a) * motion);
  return {clamp(a + step, -1.0F, kMostInduction),
          blend(factors.swirl, clamp(swirl, -kMostSwirl, kMostSwirl), kSwirlStep)};
}

/// Fills `blade.induction`. Each solution starts from that at the next higher wind, where there is least
/// induction.
inline void tabulate(BladeModel& blade) {
  constexpr int kPasses = 5;
  constexpr std::size_t kCells = kInductionPitches * kInductionFlows;
  blade.induction.resize(blade.elements.size() * kLanes * kCells);
  for (std::size_t group = 0; group < blade.elements.size(); ++group) {
    Elements& elements = blade.elements[group];
    for (std::size_t k = 0; k < kLanes; ++k)
      elements.first_cell[k] = static_cast<float>((group * kLanes + k) * kCells);
    std::vector<Induction> factors(kInductionPitches + 1);
    std::vector<Induction> before;
    std::vector<Turn> pitches;
    for (std::size_t p = 0; p <= kInductionPitches; ++p) {
      pitches.push_back(Turn::of(kLowestPitch + kPitchSpacing * static_cast<float>(p)));
    }
    for (std::size_t f = kInductionFlows + 1; f-- > 0;) {
      const float part = static_cast<float>(f) / kInductionFlows;
      const Pack wind = std::max(part, kLeastFlow);
      const Pack motion = std::max(1.0F - part, kLeastFlow) * kMiddleRatio * Pack(elements.radius_ratio);
      before = factors;
      for (int pass = 0; pass < kPasses; ++pass) {
        for (std::size_t p = 0; p <= kInductionPitches; ++p) {
          factors[p] = improved(factors[p], blade, elements, wind, motion, pitches[p]);
        }
      }
      for (std::size_t p = 0; p < kInductionPitches && f < kInductionFlows; ++p) {
        Block cell;
        for (const auto& [first, part_of] :
             {std::pair{0, &Induction::axial}, std::pair{4, &Induction::swirl}}) {
          cell[first] = factors[p].*part_of;
          cell[first + 1] = before[p].*part_of - cell[first];
          cell[first + 2] = factors[p + 1].*part_of - cell[first];
          cell[first + 3] = before[p + 1].*part_of - factors[p + 1].*part_of - cell[first + 1];
        }
        const Block by_element = transposed(cell);
        for (std::size_t k = 0; k < kLanes; ++k) {
          blade.induction[(group * kLanes + k) * kCells + p * kInductionFlows + f] = by_element[k].row();
        }
      }
    }
  }
}

/// Where a pitch lies in the table.
struct PitchPlace {
  float first_cell = 0.0F;
  float part = 0.0F;

  static WINDTWIN_INLINE PitchPlace of(double pitch) {
    const float unbounded = (static_cast<float>(pitch) - kLowestPitch) * (1.0F / kPitchSpacing);
    const float position = unbounded > 0.0F ? std::min(unbounded, kInductionPitches - 0.001F) : 0.0F;
    const auto whole = static_cast<float>(static_cast<int>(position));
    return {whole * kInductionFlows, position - whole};
  }
};

/// The induction factors in equilibrium with these free flows.
WINDTWIN_INLINE Induction equilibrium(const BladeModel& blade, const Elements& elements, const Pack& axial,
                                      const Pack& tangential, const PitchPlace& pitch) {
  const Pack scaled = max(axial, kLeastFlow) * kMiddleRatio * elements.radius_ratio;
  const Pack position =
      min(float{kInductionFlows} * scaled / (scaled + max(tangential, 0.0F)), kInductionFlows - 0.001F);
  const Pack whole = floor(position);
  const Pack part = position - whole;
  const auto cells = (whole + elements.first_cell + pitch.first_cell).integers();
  Block rows;
  for (std::size_t k = 0; k < kLanes; ++k) rows[k] = blade.induction[cells[k]];
  const Block c = transposed(rows);
  return {(c[0] + part * c[1]) + pitch.part * (c[2] + part * c[3]),
          (c[4] + part * c[5]) + pitch.part * (c[6] + part * c[7])};
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
