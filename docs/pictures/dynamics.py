"""A stop of the demo's turbine."""

from pathlib import Path

from matplotlib.figure import Figure

from windtwin import dynamics, openfast


def draw(demo: Path) -> dict[str, Figure]:
    (deck,) = demo.glob("deck/*.fst")
    stop = dynamics.Case(wind=dynamics.SteadyWind(12.0), state="stop", seconds=70, settle=True)
    run = dynamics.simulate(openfast.read_turbine(deck), stop)
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = run.plot(["BldPitch1", "RotSpeed", "TwrBsMyt"], figure.subplots(3, sharex=True))
    for ax, label in zip(
        axes, ["Pitch (°)", "Rotor speed (rpm)", "Tower base,\nfore-aft (kN m)"], strict=True
    ):
        ax.set_ylabel(label)
        ax.axvline(stop.manoeuvre.begins_s, color="0.6", linewidth=0.8, linestyle="--")
    figure.align_ylabels()
    return {"dynamics_stop": figure}
