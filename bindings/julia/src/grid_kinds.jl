"""
    CartesianGrid(x_edges, y_edges, z_edges)

A grid of any spacing, from the rising positions of its cell faces. Cell arrays are `[x, y, z]`.
"""
struct CartesianGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

CartesianGrid(x_edges, y_edges, z_edges) =
    CartesianGrid(new_grid(CAPI.amplux_grid_create_cartesian, input("x_edges", x_edges),
                           input("y_edges", y_edges), input("z_edges", z_edges)))

"""
    SphericalGrid(r_edges, theta_edges=nothing, phi_edges=nothing)

Cell arrays have an axis for each array of edges that is given.
"""
struct SphericalGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

SphericalGrid(r_edges::Values, theta_edges=nothing, phi_edges=nothing) =
    SphericalGrid(new_grid(CAPI.amplux_grid_create_spherical, input("r_edges", r_edges),
                           optional("theta_edges", theta_edges), optional("phi_edges", phi_edges)))

"""
    CylindricalGrid(r_edges, z_edges, phi_edges=nothing)

Cell arrays are `[r, z]` or `[r, z, phi]`.
"""
struct CylindricalGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

CylindricalGrid(r_edges, z_edges, phi_edges=nothing) =
    CylindricalGrid(new_grid(CAPI.amplux_grid_create_cylindrical, input("r_edges", r_edges),
                             input("z_edges", z_edges), optional("phi_edges", phi_edges)))

"""
    BlockGrid(lower, upper, cells_per_block; comm=nothing)

The leaf blocks of an adaptive mesh, with corners as `[block, 3]`, and one count of cells or three.
Cell arrays are `[block, x, y, z]`.
"""
struct BlockGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

function BlockGrid(lower, upper, cells_per_block; comm=nothing)
    counts = cells_per_block isa Real ? fill(cells_per_block, 3) : cells_per_block
    cells = whole.(Int64, "cells_per_block", numbers("cells_per_block", counts, 3))
    BlockGrid(shared_grid(comm, CAPI.amplux_grid_create_blocks, input("lower", lower),
                          input("upper", upper), cells))
end

"""
    PatchGrid(lower, upper, cells; comm=nothing)

Nested patches, of which the finest wins, with corners and counts of cells as `[patch, 3]`. Cell
arrays have one axis: `join(grid, patches)` makes one, and `split(grid, flat)` takes it apart.
"""
struct PatchGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
    sizes::Vector{NTuple{3,Int}}
end

function PatchGrid(lower, upper, cells; comm=nothing)
    handle = shared_grid(comm, CAPI.amplux_grid_create_patches, input("lower", lower),
                         input("upper", upper), input("cells", cells))
    PatchGrid(handle, patch_sizes(cells))
end

patch_sizes(cells) = NTuple{3,Int}[Tuple(Int.(cells[p, :])) for p in axes(cells, 1)]

function Base.join(grid::PatchGrid, patches)
    sizes = [size(patch) for patch in patches]
    sizes == grid.sizes || refuse("the size of each patch", sizes, grid.sizes)
    Float64[value for patch in patches for value in permutedims(patch, (3, 2, 1))]
end

function Base.split(grid::PatchGrid, flat::AbstractVector)
    size(flat) == size(grid) || refuse("the size of flat", size(flat), size(grid))
    map(grid.sizes, cumsum(prod.(grid.sizes))) do cells, last
        permutedims(reshape(flat[last-prod(cells)+1:last], reverse(cells)), (3, 2, 1))
    end
end

"""
    OctreeGrid(centers, widths; comm=nothing)

The leaves of an octree, with centres as `[leaf, 3]`, and widths so or as `[leaf]`. Cell arrays are
`[leaf]`, and `grid.widths` is `[leaf, 3]`.
"""
struct OctreeGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

OctreeGrid(centers, widths; comm=nothing) =
    OctreeGrid(shared_grid(comm, CAPI.amplux_grid_create_octree, input("centers", centers),
                           input("widths", widths)))

Base.propertynames(::OctreeGrid) = (:volumes, :centers, :bounds, :widths)

"""
    octree_from_density(grid, density; max_mass_fraction=1e-4, max_level=10)

An octree whose leaves hold at most a share of the mass on `grid`. See also [`resample`](@ref).
"""
octree_from_density(grid::Grid, density; max_mass_fraction::Real=1e-4, max_level=10) =
    OctreeGrid(new_grid(CAPI.amplux_grid_create_octree_from_density, grid,
                        input("density", density), max_mass_fraction,
                        whole(Int32, "max_level", max_level)))

"""
    octree_from_particles(positions, lower, upper; max_particles=8, max_level=20)

An octree over a box, refined where the positions, as `[particle, 3]`, crowd.
"""
octree_from_particles(positions, lower, upper; max_particles=8, max_level=20) =
    OctreeGrid(new_grid(CAPI.amplux_grid_create_octree_from_particles,
                        input("positions", positions), numbers("lower", lower, 3),
                        numbers("upper", upper, 3), whole(Int64, "max_particles", max_particles),
                        whole(Int32, "max_level", max_level)))

"""
    VoronoiGrid(sites, lower, upper)

The Voronoi cells of sites, as `[site, 3]`, in a box. Cell arrays are `[site]`.
"""
struct VoronoiGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

VoronoiGrid(sites, lower, upper) =
    VoronoiGrid(new_grid(CAPI.amplux_grid_create_voronoi, input("sites", sites),
                         numbers("lower", lower, 3), numbers("upper", upper, 3)))
