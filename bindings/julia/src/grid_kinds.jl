# The adaptive meshes, of which each MPI rank may hold a part. wrappers.jl has the other grids.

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

Nested patches, of which the finest holds at each point. Corners and counts of cells are
`[patch, 3]`. Cell arrays have one axis: `join(grid, patches)` makes one from an array for each
patch, and `split(grid, flat)` is the inverse.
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

The leaves of an octree, with centres as `[leaf, 3]`, and widths as `[leaf, 3]` or `[leaf]`. Cell
arrays are `[leaf]`, and `grid.widths` is `[leaf, 3]`.
"""
struct OctreeGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
end

OctreeGrid(centers, widths; comm=nothing) =
    OctreeGrid(shared_grid(comm, CAPI.amplux_grid_create_octree, input("centers", centers),
                           input("widths", widths)))

Base.propertynames(::OctreeGrid) = (:volumes, :centers, :bounds, :widths)
