# A point source in a cube that scatters and amplifies: how much light gets out?
using Amplux

edges = -1:0.5:1
sim = Simulation(CartesianGrid(edges, edges, edges))
set_medium!(sim, absorption=-0.3, scattering=1.0)  # Negative absorption is gain.
add_point_source!(sim, (0, 0, 0))

escaped = run(sim, 1e5).budget.escaped
println("escaped power: ", Estimate(escaped.value, escaped.error))
