"""The steps from an outline to a full polar."""

from pathlib import Path

from matplotlib.figure import Figure

from windtwin import aero


def draw(demo: Path) -> dict[str, Figure]:
    flat = aero.predict_polar(aero.naca("4428"), reynolds=4e6, mach=0.1)
    turning = aero.correct_for_rotation(flat, radius_ratio=0.3, chord_ratio=0.22, tip_speed_ratio=8)
    full = aero.extend_to_full_circle(turning)

    figure = Figure(figsize=(8.5, 3), layout="constrained")
    near, circle = figure.subplots(1, 2)
    near.plot(flat.alpha_deg, flat.cl, color="0.5", label="1. predicted")
    near.plot(turning.alpha_deg, turning.cl, color="C0", label="2. corrected for rotation")
    near.set(xlabel="Angle of attack (°)", ylabel="Lift coefficient (–)")
    near.set_title("NACA 4428 at 30 % of the radius")
    near.legend()
    full.plot(circle)
    circle.set(title="3. Extended to the full circle", xticks=range(-180, 181, 90))
    circle.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return {"aero_polar": figure}
