"""
The geometry of the cells. It has `size(grid)`, `grid.volumes`, `grid.centers` and `grid.bounds`.

Where a grid takes `comm`, that is the Fortran handle of an MPI communicator, from `MPI_Comm_c2f`.
Calls on such a grid and on its simulations are collective.
"""
abstract type Grid <: Object end

Base.size(grid::Grid) = output_shape(CAPI.amplux_grid_shape, grid)

"The function that writes each property, and the shape of what it writes."
const GRID_PROPERTIES = Dict{Symbol,Tuple{Function,Function}}(
    :volumes => (CAPI.amplux_grid_volumes, size),
    :centers => (CAPI.amplux_grid_centers, grid -> (size(grid)..., 3)),
    :bounds => (CAPI.amplux_grid_bounds, _ -> (2, 3)),
    :widths => ((grid, out) -> CAPI.amplux_grid_fetch(grid, CAPI.AMPLUX_GRID_WIDTHS, out),
                grid -> (size(grid)..., 3)),
)

Base.propertynames(::Grid) = (:volumes, :centers, :bounds)

function Base.getproperty(grid::Grid, name::Symbol)
    haskey(GRID_PROPERTIES, name) || return getfield(grid, name)
    write, shape = GRID_PROPERTIES[name]
    fill_from(out -> write(grid, out), zeros(shape(grid)))
end

function Base.show(io::IO, grid::Grid)
    cells = isopen(grid) ? join(size(grid), "×") * " cells" : "closed"
    print(io, nameof(typeof(grid)), "(", cells, ")")
end

new_grid(f, arguments...) = create(CAPI.amplux_grid, CAPI.amplux_grid_destroy, f, arguments...)

"As `new_grid`, with a last argument for the communicator `comm`, which may be `nothing`."
function shared_grid(comm, f, arguments...)
    comm === nothing && return new_grid(f, arguments..., C_NULL)
    ranks = Communicator(comm)
    try
        new_grid(f, arguments..., ranks)
    finally
        close(ranks)
    end
end

"""
    replicate(grid, comm)

The same cells, with the histories shared among ranks that each hold all of them.
"""
function replicate(grid::G, comm::Integer) where {G<:Grid}
    others = (getfield(grid, name) for name in fieldnames(G)[2:end])
    G(shared_grid(comm, CAPI.amplux_grid_replicate, grid), others...)
end

"The density that `f` writes on the grid. It warns if any mass falls outside the cells."
function mapped_density(f, grid::Grid, arguments...)
    outside = Ref(0.0)
    values = interruptible() do
        fill_from(out -> f(grid, arguments..., out, outside), zeros(size(grid)))
    end
    outside[] > 0 && @warn "a mass of $(outside[]) lies outside the grid" _file = nothing
    values
end

"""
    deposit(grid, positions, masses, smoothing_lengths)

Deposits SPH particles, with positions as `[particle, 3]`, and returns the density by cell. It warns
if any mass falls outside the grid.
"""
deposit(grid::Grid, positions, masses, smoothing_lengths) =
    mapped_density(CAPI.amplux_grid_deposit_particles, grid, input("positions", positions),
                   input("masses", masses), input("smoothing_lengths", smoothing_lengths))

"""
    resample(grid, source_grid, density)

Remaps a density from `source_grid` onto `grid`, conserving mass.
It warns if any mass falls outside the grid.
"""
resample(grid::Grid, source::Grid, density) =
    mapped_density(CAPI.amplux_grid_resample, grid, source, input("density", density))
