"""Raises the gain of a scattering cube until it has no steady state."""

import amplux

sim = amplux.Simulation(amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 1]))
sim.add_point_source((0, 0, 0))

sim.set_medium(absorption=-1.0, scattering=2.0)
critical = sim.estimate_critical_gain()
print(f"The cube turns critical at a gain of {critical}")

for share in (0.5, 0.9, 1.1):
    sim.set_medium(absorption=-share * critical, scattering=2.0)
    try:
        result = sim.run(1e9, relative_error=0.01)
    except amplux.SupercriticalError as error:
        print(f"At {share:.0%} of that: {error}")
    else:
        escaped = result.budget.escaped
        print(f"At {share:.0%} of that: k = {result.multiplication}, and", end=" ")
        print(f"{escaped.value:.2f} +/- {escaped.error:.2f} times the emitted power escapes")
