using Amplux
using Test

const ENDLESS = 1e12

"A point source in 2×3×4 unit cells, with a camera of 5 columns and 2 rows."
function lit_box(; settings...)
    sim = Simulation(CartesianGrid(0:2, 0:3, 0:4); log_level=nothing, settings...)
    set_medium!(sim, absorption=0.25, scattering=0.5)
    add_point_source!(sim, (0.5, 1.25, 2.5), luminosity=2)
    add_camera!(sim, "top", direction=(0, 0, 1), up=(0, 1, 0), center=(1, 1.5, 2),
                field_of_view=(2, 3), pixels=(5, 2))
end

@testset "Amplux" begin
    include("arrays.jl")
    include("runs.jl")
    include("meshes.jl")
    include("lifetimes.jl")
end
