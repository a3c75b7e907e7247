const FIELDS = (nothing => CAPI.AMPLUX_FIELDS_AUTO, true => CAPI.AMPLUX_FIELDS_ALL,
                false => CAPI.AMPLUX_FIELDS_NONE, :integrated => CAPI.AMPLUX_FIELDS_INTEGRATED,
                :mean_intensity => CAPI.AMPLUX_FIELDS_MEAN_INTENSITY)

"The C API takes 0 for no limit, so a limit of 0 is refused here."
limit(name, value) =
    value === nothing ? 0.0 : value > 0 ? value : refuse(name, value, "a positive number")

"""
    run(simulation, histories; relative_error=nothing, max_seconds=nothing, fields=nothing,
        progress=nothing, resume=nothing, checkpoint=nothing,
        checkpoint_seconds=$(CAPI.AMPLUX_DEFAULT_CHECKPOINT_SECONDS))

Transports photon packets until the number of histories, the target error or the time limit is
reached, and returns a [`Result`](@ref). Ctrl-C stops it, and leaves the simulation usable.

- `fields`: the cell fields to keep: `true`, `false`, `:mean_intensity` to leave out the flux and
  the force, `:integrated` for heating and force alone, or `nothing` for the library's choice.
- `progress`: a function of `(done, total, seconds)`, which cancels the run by returning `true`.
- `resume`: an earlier result of the same model, whose histories the new one includes.
- `checkpoint`: a file that the run is saved to periodically, and restarts from if it exists.
"""
function Base.run(simulation::Simulation, histories; relative_error=nothing, max_seconds=nothing,
                  fields=nothing, progress=nothing, resume::Union{Result,Nothing}=nothing,
                  checkpoint::Union{AbstractString,Nothing}=nothing,
                  checkpoint_seconds::Real=CAPI.AMPLUX_DEFAULT_CHECKPOINT_SECONDS)
    count = whole(Int64, "histories", histories)
    check(CAPI.amplux_set_checkpoint(simulation, something(checkpoint, ""), checkpoint_seconds))
    check(CAPI.amplux_set_fields(simulation, choice("fields", fields, FIELDS)))
    check(CAPI.amplux_set_run_limits(simulation, limit("relative_error", relative_error),
                                     limit("max_seconds", max_seconds)))
    resume === nothing ? transport(CAPI.amplux_run, simulation, progress, count) :
                         transport(CAPI.amplux_resume, simulation, progress, resume, count)
end

"""
    solve_dust_temperature!(simulation, histories; tolerance=$(CAPI.AMPLUX_DEFAULT_TOLERANCE),
                            max_iterations=$(CAPI.AMPLUX_DEFAULT_MAX_ITERATIONS),
                            max_seconds=nothing, progress=nothing)

Iterates all dust to radiative equilibrium, and leaves its temperatures in the simulation, so that
later runs include its thermal emission. The [`Result`](@ref) has `temperature`, `converged` and
`iterations`.
"""
solve_dust_temperature!(simulation::Simulation, histories; options...) =
    solve(CAPI.amplux_solve_dust_temperature, simulation, nothing,
          whole(Int64, "histories", histories); options...)

"""
    solve_populations!(simulation, rays; options...)

Iterates all molecules to statistical equilibrium, with `rays` rays in each iteration, and leaves
their level populations in the simulation. The options are those of
[`solve_dust_temperature!`](@ref). [`molecule_tallies`](@ref) reads the result.
"""
solve_populations!(simulation::Simulation, rays; options...) =
    solve(CAPI.amplux_solve_populations, simulation, nothing, whole(Int64, "rays", rays);
          options...)

"""
    solve_saturation!(simulation, histories, saturation_intensity; fields=nothing, options...)

Iterates until each cell's gain is that of [`set_medium!`](@ref) divided by 1 + J / J_sat, and
leaves that gain in the simulation. The options are those of [`solve_dust_temperature!`](@ref). The
[`Result`](@ref) is that of a run in that state, with `saturation` and `iterations`.
"""
solve_saturation!(simulation::Simulation, histories, saturation_intensity; fields=nothing,
                  options...) =
    solve(CAPI.amplux_solve_saturation, simulation, fields,
          input("saturation_intensity", saturation_intensity),
          whole(Int64, "histories", histories); options...)

"Sets the limits of an iteration, and returns the result of the library's solver `f`."
function solve(f, simulation::Simulation, fields, arguments...;
               tolerance::Real=CAPI.AMPLUX_DEFAULT_TOLERANCE,
               max_iterations=CAPI.AMPLUX_DEFAULT_MAX_ITERATIONS, max_seconds=nothing,
               progress=nothing)
    check(CAPI.amplux_set_iteration_limits(simulation, tolerance,
                                           whole(Int64, "max_iterations", max_iterations)))
    check(CAPI.amplux_set_fields(simulation, choice("fields", fields, FIELDS)))
    check(CAPI.amplux_set_run_limits(simulation, 0, limit("max_seconds", max_seconds)))
    transport(f, simulation, progress, arguments...)
end

"The result that `f` makes. If the medium is supercritical, the error carries an estimate of k."
function transport(f, simulation::Simulation, progress, arguments...)
    try
        listening(simulation.listener, progress) do
            Result(adopt(CAPI.amplux_result, CAPI.amplux_result_destroy, f, simulation,
                         arguments...))
        end
    catch error
        error isa SupercriticalError || rethrow()
        rethrow(SupercriticalError(error.message, estimate_multiplication(simulation)))
    end
end

estimate(f, simulation::Simulation, progress) =
    listening(() -> output_estimate(f, simulation), simulation.listener, progress)

"""
    estimate_multiplication(simulation; progress=nothing)

An [`Estimate`](@ref) of the multiplication factor k, the growth of the light from one order of
scattering to the next. A steady state exists only for k < 1. The estimate needs a source only with
two-stream scattering.
"""
estimate_multiplication(simulation::Simulation; progress=nothing) =
    estimate(CAPI.amplux_estimate_multiplication, simulation, progress)

"""
    estimate_critical_gain(simulation; progress=nothing)

An [`Estimate`](@ref) of the factor on every negative absorption that would make k equal 1.
"""
estimate_critical_gain(simulation::Simulation; progress=nothing) =
    estimate(CAPI.amplux_estimate_critical_gain, simulation, progress)
