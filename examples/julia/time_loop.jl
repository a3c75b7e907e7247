# A host's time loop. A point source heats a gas, whose opacity falls as it warms. Amplux reads and
# writes single variables of the host's state in place, between the ghost zones.
using Amplux

n, ghosts, dt = 8, 2, 1.0
u = zeros(n + 2ghosts, n + 2ghosts, n + 2ghosts, 3)
inside = ghosts .+ (1:n)
energy, absorption, heating = (view(u, inside, inside, inside, variable) for variable in 1:3)

sim = Simulation(CartesianGrid(0:n, 0:n, 0:n))
add_point_source!(sim, (4, 4, 4), luminosity=100)

for step in 1:5
    @. absorption = 0.25 / (1 + energy)

    sim.seed = step  # So that the noise of the steps averages out.
    set_medium!(sim, absorption=absorption, scattering=0.1)
    result = run(sim, 20_000, fields=:mean_intensity)
    fetch!(heating, result.absorbed)
    close(result)

    @. energy += dt * heating
    println("step $step: energy ", round(sum(energy), digits=1))
end
