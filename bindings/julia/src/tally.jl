"""
A quantity estimated by cell, by pixel or for the whole run. Its properties `value`, `error`,
`relative_error`, `vov` (variance of the variance), `fom` (figure of merit) and `converged` are
arrays of one shape, or numbers for the energy budget. Each is copied from the library at its first
use. [`fetch!`](@ref) writes one into the caller's array.
"""
struct Tally
    shape::Dims
    write::Function
    fetched::Dict{Symbol,Any}
end

Tally(write, shape::Dims) = Tally(shape, write, Dict{Symbol,Any}())

Base.size(tally::Tally) = getfield(tally, :shape)

"""
    fetch!(out, tally, statistic=:value)

Writes a statistic into `out`, an array or a view of the tally's size, and returns `out`.
"""
function fetch!(out::AbstractArray, tally::Tally, statistic=:value)
    chosen = choice("statistic", statistic, CAPI.amplux_statistic)
    fill_from(descriptor -> getfield(tally, :write)(chosen, descriptor), out)
end

Base.propertynames(::Tally) = map(first, CAPI.labels(CAPI.amplux_statistic))

function Base.getproperty(tally::Tally, statistic::Symbol)
    get!(getfield(tally, :fetched), statistic) do
        values = fetch!(zeros(size(tally)), tally, statistic)
        plain = ndims(values) == 0 ? values[] : values
        statistic === :converged ? plain .!= 0 : plain
    end
end

function Base.show(io::IO, tally::Tally)
    if isempty(size(tally))
        print(io, "Tally(", Estimate(tally.value, tally.error), ")")
    else
        print(io, "Tally(", join(size(tally), "×"), ")")
    end
end
