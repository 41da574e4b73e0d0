#pragma once

// The wake's induced velocities w approach their equilibrium w₀ through Øye's two lags,
//   w′ + τ₁ dw′/dt = w₀ + 0.6 τ₁ dw₀/dt   and   w + τ₂ dw/dt = w′,   with τ₂ = (0.39 − 0.26 (r/R)²) τ₁.

#include "dynamics/kernel/equilibrium.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

struct Wake {
  static constexpr float kAtOnce = 0.6F;  // the share of a change in w₀ that w′ takes without delay

  Induction factors;  // of the equilibrium
  Induction aim;      // w₀
  Induction between;  // w′
  Induction induced;  // w
  Pack last_change;   // of the axial factor, over the step before

  /// Moves on by `step` over τ₁, to where the equilibrium has these factors of these free flows.
  WINDTWIN_INLINE void follow(const Elements& elements, const Induction& now, const Induction& free,
                              float step) {
    const Induction next{now.axial * free.axial, now.swirl * free.swirl};
    // Euler's step would overshoot if it were longer than a time constant.
    const Pack quick_step = min(step * Pack(elements.quickness), 1.0F);
    between.axial = blend(between.axial, next.axial, step) + kAtOnce * (next.axial - aim.axial);
    between.swirl = blend(between.swirl, next.swirl, step) + kAtOnce * (next.swirl - aim.swirl);
    induced.axial = blend(induced.axial, between.axial, quick_step);
    induced.swirl = blend(induced.swirl, between.swirl, quick_step);
    factors = now;
    aim = next;
  }

  /// Goes to that equilibrium at once.
  WINDTWIN_INLINE void settle(const Induction& now, const Induction& free) {
    factors = now;
    aim = {now.axial * free.axial, now.swirl * free.swirl};
    between = aim;
    induced = aim;
  }

  /// OpenFAST 4 and 5 take a step's w₀ to start at the old induction factors times the new wind. Before
  /// `follow`, this does the same for the wind's change `gust`. `lead` is half of their time step over ours,
  /// by which their factors are older than the step's middle.
  WINDTWIN_INLINE void start_in_new_wind(const Induction& now, const Induction& gust, float lead) {
    // Their shorter step sees more of the wind's quick changes, so the change is extrapolated to its length.
    const Pack change = now.axial - factors.axial;
    const Pack theirs = change + std::max(0.5F - lead, 0.0F) * (change - last_change);
    last_change = change;
    aim.axial = aim.axial + gust.axial * (factors.axial + 0.5F * change - lead * theirs);
    aim.swirl = aim.swirl + gust.swirl * blend(factors.swirl, now.swirl, 0.5F - lead);
  }
};

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
