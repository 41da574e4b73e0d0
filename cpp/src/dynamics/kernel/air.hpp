#pragma once

// The air's loads on the blades and the tower. In each step, each element gets
//   1. the undisturbed wind at its place (inflow.hpp);
//   2. the flow past it, with the tower's influence and its own motion;
//   3. the induction in equilibrium with that flow (equilibrium.hpp), which the wake follows (wake.hpp);
//   4. its angle of attack, with the skew of the wake and the airfoil's delay (airfoil.hpp);
//   5. its force, ½ ρ W² · coefficient, with dynamic stall.
//
// The work on each row of elements is a long chain of dependent steps. It is cut into passes over all rows,
// so that the processor has several rows in hand at once.

#include "dynamics/kernel/inflow.hpp"
#include "dynamics/kernel/mechanics.hpp"
#include "dynamics/kernel/wake.hpp"

namespace windtwin::dynamics::WINDTWIN_KERNEL {

/// The flow past the elements without induction, and how their chords lie in it.
struct Flow {
  Pack axial;        // normal to the bent blade's cone
  Pack tangential;   // against its motion
  Pack cos_setting;  // of twist and pitch together
  Pack sin_setting;
};

/// Eight elements of one blade: what they remember, and what the passes hand on.
struct Strip {
  const Elements* elements = nullptr;
  std::size_t blade = 0;
  Wake wake;
  UnsteadyAirfoil airfoil;

  Bent bent;
  Vectors place;  // in the wind's frame
  Cells cells;
  Vectors wind;  // undisturbed
  Vectors gust;  // its change since the last step
  Flow flow;
  Pack cone;    // the sine of the bent axis's lean downwind
  Pack normal;  // this and the next two are of the flow that the sections meet
  Pack chordwise;
  Pack speed;
  TablePlace angle;
  Vectors pressure;  // force over area, in the blade's frame
};

/// The cosine of a small angle with this sine.
WINDTWIN_INLINE Pack cosine_of(const Pack& sine) { return 1.0F - 0.5F * sine * sine; }

/// To 0.2 %, from 0 to π/4.
WINDTWIN_INLINE Pack rough_tangent(const Pack& angle) {
  return angle * (1.0F + angle * angle * (0.32F + 0.2F * angle * angle));
}

/// The air round one turbine, with all that it remembers.
class Air {
 public:
  Air(const Model& model, const Case& run, const WindPlanes& wind, double step)
      : model_(model),
        options_(model.turbine.aerodynamics),
        wind_(wind),
        yaw_(Turn::of(run.yaw)),
        half_density_(static_cast<float>(0.5 * run.density)),
        step_(static_cast<float>(step)),
        unsteady_(options_.unsteady_airfoils && !run.static_airfoils),
        strips(kBlades * model.blade.elements.size()) {
    for (std::size_t i = 0; i < strips.size(); ++i) {
      strips[i].elements = &model.blade.elements[i % model.blade.elements.size()];
      strips[i].blade = i / model.blade.elements.size();
    }
  }

  /// Moves the wake and the airfoils on by one step, and finds `loads`.
  void update(const Mechanics& now, double rotor_speed) {
    const bool first = steps_ == 0;
    find_wind(now);
    find_drag(now);
    find_flow(now);
    if (steps_ % kStepsPerMean == 0) average_over_rotor(now, rotor_speed);
    follow_wake(now, first);
    find_angles(now, first);
    find_forces(now, first);
    ++steps_;
  }

 private:
  static constexpr std::size_t kStepsPerMean = 4;  // the means over the rotor change slowly
  static constexpr float kNearTower = -0.1F;  // a blade feels the tower if its axis rises by less than this
  static constexpr float kLeastWind = 0.1F;   // m/s along the shaft, as much divides by it

  // Øye's τ₁ = 1.1 R / ((1 − 1.3 a) U), for the mean induction a and the mean wind U.
  static constexpr float kLagFactor = 1.1F;
  static constexpr float kLagByInduction = 1.3F;
  static constexpr float kMostLagInduction = 0.5F;
  static constexpr float kLongestLag = 100.0F;  // s

  // Pitt and Peters: the induction is 1 + (15π / 32) (r / R) tan(χ / 2) cos ψ times its mean, at the azimuth
  // ψ from the downwind side. The wake's skew χ is (1 + 0.6 a) times the wind's.
  static constexpr auto kPittPeters = static_cast<float>(15.0 * kPi / 32.0);
  static constexpr float kHalfSkewByInduction = 0.3F;
  static constexpr auto kMostHalfSkew = static_cast<float>(0.25 * kPi);

  std::span<Strip> strips_of(std::size_t blade) {
    const std::size_t rows = model_.blade.elements.size();
    return {&strips[blade * rows], rows};
  }

  void find_wind(const Mechanics& now) {
    const Vector apex = yaw_(now.top_place + now.to_apex);
    for (std::size_t b = 0; b < kBlades; ++b) {
      const Frame& frame = now.poses[b].frame;
      frames_[b] = {yaw_(frame.x), yaw_(frame.y), yaw_(frame.z)};
    }
    for (Strip& strip : strips) {
      strip.bent = bend(strip.elements->stations, now.poses[strip.blade], strip.elements->prebend);
      strip.place = frames_[strip.blade].out_of(strip.bent.place) + apex;
      strip.cells = locate(wind_, strip.place);
    }
    on_tower_ = locate(wind_, {0.0F, 0.0F, model_.tower.drag_height});
    for (Strip& strip : strips) {
      const Vectors wind = sample(wind_, strip.cells);
      strip.gust = wind - strip.wind;
      strip.wind = wind;
    }
  }

  /// The tower's drag, in the wind relative to its sway. One of its points also gives the hub's wind.
  WINDTWIN_INLINE void find_drag(const Mechanics& now) {
    const TowerModel& tower = model_.tower;
    const Vectors wind = sample(wind_, on_tower_);
    hub_wind = in_lane(rows_of(wind), kHubLane);
    const Vectors ahead = (-yaw_)(wind);
    const auto& shape = tower.drag_shape;
    const Pack x = ahead.x - Pack(shape[0]) * now.sway_rate[0] - Pack(shape[1]) * now.sway_rate[1];
    const Pack y = ahead.y - Pack(shape[2]) * now.sway_rate[2] - Pack(shape[3]) * now.sway_rate[3];
    const Pack drag = half_density_ * Pack(tower.drag_area) * sqrt(x * x + y * y);
    loads.drag_x = drag * x;
    loads.drag_y = drag * y;
  }

  void find_flow(const Mechanics& now) {
    const Vector top = yaw_(now.top_place);
    for (Strip& strip : strips) {
      const Elements& elements = *strip.elements;
      const BladePose& pose = now.poses[strip.blade];
      const Frame& frame = frames_[strip.blade];
      const bool near_tower = options_.tower_influence && frame.z.z < kNearTower;
      const Vectors wind = near_tower ? round_tower(model_.tower, top, strip.place, strip.wind) : strip.wind;
      const Vectors own = cross(pose.spin, strip.bent.place) + strip.bent.velocity + pose.velocity;
      const Vectors relative = (-pose.pitch)(frame.into(wind) - own);  // as if the blade had no pitch

      Pack slope_x = elements.prebend_slope;
      Pack slope_y = 0.0F;
      for (std::size_t k = 0; k < kBladeModes; ++k) {
        slope_x = slope_x + Pack(elements.stations.slope_x[k]) * pose.q[k];
        slope_y = slope_y + Pack(elements.stations.slope_y[k]) * pose.q[k];
      }
      strip.cone = slope_x * pose.pitch.cos + slope_y * pose.pitch.sin;
      strip.flow.axial = relative.x * cosine_of(strip.cone) - relative.z * strip.cone;
      strip.flow.tangential = relative.y;
      strip.flow.cos_setting =
          Pack(elements.cos_twist) * pose.pitch.cos - Pack(elements.sin_twist) * pose.pitch.sin;
      strip.flow.sin_setting =
          Pack(elements.sin_twist) * pose.pitch.cos + Pack(elements.cos_twist) * pose.pitch.sin;
    }
  }

  /// What the whole rotor shares: the wake's skew and time constant, and whether there is a wake at all.
  void average_over_rotor(const Mechanics& now, double rotor_speed) {
    Vectors wind{};
    Pack induction;
    for (const Strip& strip : strips) {
      wind = wind + strip.wind * Pack(strip.elements->share);
      induction = induction + strip.wake.factors.axial * strip.elements->wake_share;
    }
    const Row means = sums({wind.x, wind.y, wind.z, induction});
    const Vector mean = (-yaw_)(vector_at(means, 0)) - now.apex_velocity;
    const float mean_induction = means[3];
    const float axial = dot(mean, now.shaft.x);
    const Vector across = mean - now.shaft.x * axial;
    const float across_speed = std::sqrt(dot(across, across));
    through_ = std::max(axial, kLeastWind);
    skew_angle_ = atan2(across_speed, axial).row()[0];
    const bool skewed = options_.skewed_wake && across_speed > 0.0F;
    skew_direction_ = across * (skewed ? 1.0F / across_speed : 0.0F);
    wake_step_ = std::min(step_ / wake_lag(mean_induction), 1.0F);
    induction_ = acting_share(static_cast<float>(rotor_speed));
  }

  /// Øye's τ₁, in seconds.
  [[nodiscard]] float wake_lag(float mean_induction) const {
    if (options_.inflow_time > 0.0) return static_cast<float>(options_.inflow_time);
    const auto radius = static_cast<float>(model_.turbine.rotor.radius());
    const float wake_speed =
        (1.0F - kLagByInduction * std::min(mean_induction, kMostLagInduction)) * through_;
    return std::min(kLagFactor * radius / wake_speed, kLongestLag);
  }

  /// Momentum theory fails on a slow rotor, so induction fades out from a tip-speed ratio of 2 to 1.
  [[nodiscard]] float acting_share(float rotor_speed) const {
    if (!options_.induction || !(half_density_ > 0.0F)) return 0.0F;
    const float ratio = rotor_speed * static_cast<float>(model_.turbine.rotor.radius()) / through_;
    const float part = std::clamp(ratio - 1.0F, 0.0F, 1.0F);
    return part * part * (3.0F - 2.0F * part);  // a smooth step
  }

  void follow_wake(const Mechanics& now, bool first) {
    const auto lead = static_cast<float>(0.5 * options_.openfast_step) / step_;
    for (std::size_t b = 0; b < kBlades; ++b) {
      const PitchPlace pitch = PitchPlace::of(now.pitches[b]);
      const Frame unpitched = frames_[b].about_z(now.poses[b].pitch);
      for (Strip& strip : strips_of(b)) {
        if (induction_ == 0.0F) {
          strip.wake = {};
          continue;
        }
        const Induction free{strip.flow.axial, strip.flow.tangential};
        const Induction factors = equilibrium(model_.blade, *strip.elements, free.axial, free.swirl, pitch);
        if (first || !options_.dynamic_inflow) {
          strip.wake.settle(factors, free);
          continue;
        }
        if (lead > 0.0F) {
          const Vectors gust = unpitched.into(strip.gust);
          strip.wake.start_in_new_wind(factors, {gust.x - gust.z * strip.cone, gust.y}, lead);
        }
        strip.wake.follow(*strip.elements, factors, free, wake_step_);
      }
    }
  }

  void find_angles(const Mechanics& now, bool first) {
    for (Strip& strip : strips) {
      const Elements& elements = *strip.elements;
      const Flow& flow = strip.flow;
      const Induction& induced = strip.wake.induced;

      // A skewed wake induces more on its downwind side.
      const Pack half_skew = (0.5F + kHalfSkewByInduction / through_ * induced.axial) * skew_angle_;
      const Pack tangent = rough_tangent(min(half_skew, kMostHalfSkew));
      const float side = kPittPeters * dot(now.poses[strip.blade].frame.z, skew_direction_);
      const Pack skew = 1.0F + side * tangent * elements.radius_ratio;

      const Pack through = flow.axial - induction_ * induced.axial * skew;
      const Pack past = flow.tangential + induction_ * induced.swirl;
      strip.normal = through * flow.cos_setting - past * flow.sin_setting;
      strip.chordwise = through * flow.sin_setting + past * flow.cos_setting;
      strip.speed = sqrt(through * through + past * past);
    }
    for (Strip& strip : strips) {
      const Elements& elements = *strip.elements;
      Pack alpha = atan2(strip.normal, strip.chordwise);
      if (unsteady_) {
        const Pack travel = 2.0F * step_ * strip.speed / elements.chord;  // in half chords
        alpha = strip.airfoil.effective_angle(alpha, travel, elements.unsteady, first);
      }
      strip.angle = find_angle(unsteady_ ? elements.first_row : elements.plain_row, alpha);
    }
  }

  void find_forces(const Mechanics& now, bool first) {
    for (Strip& strip : strips) {
      const Flow& flow = strip.flow;
      Coefficients at = look_up(model_.blade, strip.angle);
      if (unsteady_) strip.airfoil.add_stall(at, strip.elements->zero_lift_angle, first);
      // The tables leave out the drag at zero lift, which acts along the flow and has no delay.
      const Pack drag = strip.elements->zero_lift_drag;
      const Pack scale = half_density_ * strip.speed;
      const Pack normal = scale * (strip.speed * at.normal + drag * strip.normal);
      const Pack trailing = scale * (drag * strip.chordwise - strip.speed * at.chordwise);
      const Pack thrust = normal * flow.cos_setting + trailing * flow.sin_setting;
      const Pack against = trailing * flow.cos_setting - normal * flow.sin_setting;
      const Vectors unpitched{thrust * cosine_of(strip.cone), against, -thrust * strip.cone};
      strip.pressure = now.poses[strip.blade].pitch(unpitched);
    }
    for (std::size_t b = 0; b < kBlades; ++b) {
      Loads<Pack> sum;
      for (const Strip& strip : strips_of(b)) {
        add_forces(strip.bent, strip.pressure * Pack(strip.elements->area), sum);
      }
      loads.blades[b] = sum;
    }
  }

  const Model& model_;
  const Aerodynamics options_;
  const WindPlanes& wind_;
  const Turn yaw_;  // from the nacelle's heading to the wind's frame
  const float half_density_;
  const float step_;
  const bool unsteady_;
  std::size_t steps_ = 0;
  std::array<Frame, kBlades> frames_{};  // the blades', in the wind's frame
  Cells on_tower_{};

  // What the whole rotor shares.
  Vector skew_direction_{};  // a unit vector towards the downwind side of the rotor's plane, or zero
  float skew_angle_ = 0.0F;  // between the wind and the shaft
  float through_ = 1.0F;     // the mean wind along the shaft
  float wake_step_ = 0.0F;   // the time step over τ₁
  float induction_ = 0.0F;   // the share of the induction that acts

 public:
  std::vector<Strip> strips;  // each blade's in turn
  AirLoads loads;
  Vector hub_wind{};  // undisturbed, in the wind's frame
};

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
