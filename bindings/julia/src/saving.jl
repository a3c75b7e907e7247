# Saving a result, and the properties that describe its set-up.

"""
    save_result(path, result; alone=false)

Writes a [`Result`](@ref) to an HDF5 file, atomically. With MPI it is collective, unless the
calling rank writes it `alone`; that is refused for a grid of which each rank holds only a part.
"""
save_result(path::AbstractString, result::Result; alone::Bool=false) =
    check((alone ? CAPI.amplux_result_save_alone : CAPI.amplux_result_save)(result, path))

const GRID_KINDS = (cartesian=CartesianGrid, spherical=SphericalGrid, cylindrical=CylindricalGrid,
                    blocks=BlockGrid, patches=PatchGrid, octree=OctreeGrid, voronoi=VoronoiGrid)

function grid_of(result::Result)
    handle = new_grid(CAPI.amplux_result_grid, result)
    kind = GRID_KINDS[label(output(CAPI.amplux_kind, CAPI.amplux_grid_kind, handle))]
    kind === PatchGrid || return kind(handle)
    PatchGrid(handle, patch_sizes(output_array(CAPI.amplux_grid_property_shape,
                                               CAPI.amplux_grid_fetch, handle,
                                               CAPI.AMPLUX_GRID_CELLS)))
end

function camera_of(result::Result, index)
    name, direction, up, center = Ref{Ptr{Cchar}}(), zeros(3), zeros(3), zeros(3)
    width, height, columns = Ref(0.0), Ref(0.0), Ref{Int64}()
    rows = output(Int64, CAPI.amplux_result_camera, result, index - 1, name, direction, up, center,
                  width, height, columns)
    GC.@preserve(result, unsafe_string(name[])) =>
        (; direction, up, center, field_of_view=(width[], height[]), pixels=(columns[], rows))
end

function cameras_of(result::Result)
    count = output(Int64, CAPI.amplux_result_count, result, CAPI.AMPLUX_COUNTER_CAMERAS)
    Dict{String,NamedTuple}(camera_of(result, index) for index in 1:count)
end

function warnings_of(result::Result)
    count = output(Int64, CAPI.amplux_result_count, result, CAPI.AMPLUX_COUNTER_WARNINGS)
    String[unsafe_string(output(Ptr{Cchar}, CAPI.amplux_result_warning, result, index - 1, 1))
           for index in 1:count]
end

setting(result::Result, name::Symbol) =
    output_array(CAPI.amplux_result_setting_shape, CAPI.amplux_fetch_setting, result,
                 choice("setting", name, CAPI.amplux_setting))

function settings_of(result::Result)
    scalar(name) = only(setting(result, name))
    chosen(name, options) = first(only(filter(p -> Int(last(p)) == scalar(name), [options...])))
    limit(name) = scalar(name) == 0 ? nothing : scalar(name)
    faces = label.(CAPI.amplux_boundary.(Int.(setting(result, :boundaries))))
    Dict{Symbol,Any}(
        (name => scalar(name) for name in (:floor_albedo, :speed_of_light, :tolerance))...,
        (name => limit(name) for name in (:relative_error, :max_seconds))...,
        (first.(CAPI.labels(CAPI.amplux_technique)) .=> setting(result, :techniques) .== 1)...,
        :boundaries => (x=Tuple(faces[1, :]), y=Tuple(faces[2, :]), z=Tuple(faces[3, :])),
        :life_cycle => chosen(:life_cycle, CAPI.labels(CAPI.amplux_life_cycle)),
        :forced_scattering => chosen(:forced_scattering, FORCING),
        :fields => chosen(:fields, FIELDS),
        :max_iterations => Int(scalar(:max_iterations)),
    )
end

merge!(RESULT_PROPERTIES, Dict{Symbol,Function}(
    :grid => grid_of,
    :cameras => cameras_of,
    :warnings => warnings_of,
    :settings => settings_of,
    :wavelengths => r -> (edges = setting(r, :wavelengths); isempty(edges) ? nothing : edges),
    :length_unit => r -> only(setting(r, :length_unit)),
    :polarization => r -> only(setting(r, :polarization)) == 1,
    :basis => r -> label(CAPI.amplux_basis(Int(only(setting(r, :basis))))),
))
