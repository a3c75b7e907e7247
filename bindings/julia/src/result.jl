"""
The tallies of a run. A result is immutable, and outlives its simulation.

- `mean_intensity`, `flux`, `absorbed`, `heating`, `net_heating`, `force`, `temperature`,
  `saturation`: a [`Tally`](@ref) by cell. See also [`image`](@ref), [`sed`](@ref),
  [`velocity_cube`](@ref), [`moment_map`](@ref) and [`molecule_tallies`](@ref).
- `escaped_spectrum`: a tally by bin of wavelength; `wavelengths` has the edges of the bins.
- `budget`: the power `emitted`, and the tallies of the power `absorbed` and `escaped`.
- `converged`: whether the error estimates are reliable.
- `warnings`: sentences that each name a cause and a cure; empty when all is well.
- `multiplication`: an [`Estimate`](@ref) of the multiplication factor k, or `nothing` for none.
- `stop`: `:histories`, `:relative_error`, `:max_seconds`, `:max_iterations`, `:cancelled` or
  `:checkpoint`.
- `seconds`, `packets`, `abandoned`, `flights`, `cells_crossed`, `batches`, `iterations`: its cost.
- `forced_scattering`, `lanes`: what the library chose.
- `grid`, `cameras`, `length_unit`, `polarization`, `basis`, `seed`, `settings`: its set-up.
"""
struct Result <: Object
    handle::Handle{CAPI.amplux_result}
    tallies::Dict{Any,Tally}
end

Result(handle::Handle) = Result(handle, Dict{Any,Tally}())

"The tally that `write` fetches when it is given `keys`. It is made once, with the size `shape()`."
function cached_tally(shape, write, result::Result, keys...)
    get!(getfield(result, :tallies), (write, keys...)) do
        Tally((statistic, out) -> write(result, keys..., statistic, out), shape())
    end
end

function tally(result::Result, which::CAPI.amplux_tally)
    cached_tally(CAPI.amplux_fetch_tally, result, which) do
        output_shape(CAPI.amplux_result_tally_shape, result, which)
    end
end

"""
    image(result, camera; component=:total, stokes=:I)

A camera's surface brightness, as a [`Tally`](@ref) indexed `[row, column]` after any axis of
wavelength. The other components are `:direct`, `:scattered` and `:dust`, and the other Stokes
parameters `:Q`, `:U` and `:V`.
"""
image(result::Result, camera::AbstractString; component=:total, stokes=:I) =
    stokes_tally(CAPI.amplux_fetch_image, identity, result, camera, component, stokes)

"""
    sed(result, camera; component=:total, stokes=:I, distance=1)

The flux in a camera's field of view at a distance in metres, as a [`Tally`](@ref) by wavelength.
"""
sed(result::Result, camera::AbstractString; component=:total, stokes=:I, distance::Real=1) =
    stokes_tally(CAPI.amplux_fetch_sed, cube -> cube[1:end-2], result, camera, component, stokes,
                 distance)

const STOKES = map(CAPI.labels(CAPI.amplux_stokes)) do (name, parameter)
    Symbol(uppercase(string(name))) => parameter
end

"A tally of a camera. `shape_from` derives its size from that of the camera's image."
function camera_tally(write, shape_from, result, camera, keys...)
    cached_tally(write, result, camera, keys...) do
        shape_from(output_shape(CAPI.amplux_result_image_shape, result, camera))
    end
end

stokes_tally(write, shape_from, result, camera, component, stokes, more...) =
    camera_tally(write, shape_from, result, camera,
                 choice("component", component, CAPI.amplux_component),
                 choice("stokes", stokes, STOKES), more...)

function multiplication(result)
    k = output_estimate(CAPI.amplux_result_multiplication, result)
    isnan(k.value) ? nothing : k
end

budget(result) = (emitted=output(Float64, CAPI.amplux_result_emitted, result),
                  absorbed=tally(result, CAPI.AMPLUX_TALLY_BUDGET_ABSORBED),
                  escaped=tally(result, CAPI.AMPLUX_TALLY_BUDGET_ESCAPED))

"The function that gives each property of a result. wrappers.jl and saving.jl add to it."
const RESULT_PROPERTIES = Dict{Symbol,Function}(
    :budget => budget,
    :temperature => r -> tally(r, CAPI.AMPLUX_TALLY_DUST_TEMPERATURE),
    :multiplication => multiplication,
    :forced_scattering => r -> output(CAPI.amplux_forcing, CAPI.amplux_result_forced_scattering,
                                      r) == CAPI.AMPLUX_FORCING_ALWAYS,
    (name => r -> output(Int64, CAPI.amplux_result_count, r, counter)
     for (name, counter) in CAPI.labels(CAPI.amplux_counter))...,
    (name => r -> tally(r, which) for (name, which) in CAPI.labels(CAPI.amplux_tally)
     if !occursin(r"^(budget|dust)_", string(name)))...,
)

Base.propertynames(::Result) = Tuple(sort!(collect(keys(RESULT_PROPERTIES))))

Base.getproperty(result::Result, name::Symbol) =
    haskey(RESULT_PROPERTIES, name) ? RESULT_PROPERTIES[name](result) : getfield(result, name)

function Base.show(io::IO, result::Result)
    isopen(result) || return print(io, "Result(closed)")
    print(io, "Result(", result.packets, " packets in ", round(result.seconds, sigdigits=3), " s, ",
          result.converged ? "converged)" : "not converged)")
end
