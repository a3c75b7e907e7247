! Generated from amplux.h and amplux_grids.f90 by `make bindings`. Do not edit.

    procedure, private :: grid_create_blocks, grid_create_blocks_real64, grid_create_blocks_real32
    generic :: create_blocks => grid_create_blocks, grid_create_blocks_real64, &
        grid_create_blocks_real32
    procedure, private :: grid_create_patches, grid_create_patches_real64, &
        grid_create_patches_real32
    generic :: create_patches => grid_create_patches, grid_create_patches_real64, &
        grid_create_patches_real32
    procedure :: replicate => grid_replicate
    procedure :: shape => grid_shape
    procedure :: patch_indices => grid_patch_indices
    procedure, private :: grid_widths, grid_widths_real64, grid_widths_real32
    generic :: widths => grid_widths, grid_widths_real64, grid_widths_real32
    procedure, private :: grid_create_cartesian, grid_create_cartesian_real64, &
        grid_create_cartesian_real32
    generic :: create_cartesian => grid_create_cartesian, grid_create_cartesian_real64, &
        grid_create_cartesian_real32
    procedure, private :: grid_create_spherical, grid_create_spherical_real64, &
        grid_create_spherical_real32
    generic :: create_spherical => grid_create_spherical, grid_create_spherical_real64, &
        grid_create_spherical_real32
    procedure, private :: grid_create_cylindrical, grid_create_cylindrical_real64, &
        grid_create_cylindrical_real32
    generic :: create_cylindrical => grid_create_cylindrical, grid_create_cylindrical_real64, &
        grid_create_cylindrical_real32
    procedure, private :: grid_create_octree, grid_create_octree_real64, grid_create_octree_real32
    generic :: create_octree => grid_create_octree, grid_create_octree_real64, &
        grid_create_octree_real32
    procedure, private :: grid_create_octree_from_density, grid_create_octree_from_density_real64, &
        grid_create_octree_from_density_real32
    generic :: create_octree_from_density => grid_create_octree_from_density, &
        grid_create_octree_from_density_real64, grid_create_octree_from_density_real32
    procedure, private :: grid_create_octree_from_particles, &
        grid_create_octree_from_particles_real64, grid_create_octree_from_particles_real32
    generic :: create_octree_from_particles => grid_create_octree_from_particles, &
        grid_create_octree_from_particles_real64, grid_create_octree_from_particles_real32
    procedure, private :: grid_create_voronoi, grid_create_voronoi_real64, &
        grid_create_voronoi_real32
    generic :: create_voronoi => grid_create_voronoi, grid_create_voronoi_real64, &
        grid_create_voronoi_real32
    procedure, private :: grid_volumes, grid_volumes_real64, grid_volumes_real32
    generic :: volumes => grid_volumes, grid_volumes_real64, grid_volumes_real32
    procedure, private :: grid_centers, grid_centers_real64, grid_centers_real32
    generic :: centers => grid_centers, grid_centers_real64, grid_centers_real32
    procedure, private :: grid_bounds, grid_bounds_real64, grid_bounds_real32
    generic :: bounds => grid_bounds, grid_bounds_real64, grid_bounds_real32
    procedure, private :: grid_deposit, grid_deposit_real64, grid_deposit_real32
    generic :: deposit => grid_deposit, grid_deposit_real64, grid_deposit_real32
    procedure, private :: grid_resample, grid_resample_real64, grid_resample_real32
    generic :: resample => grid_resample, grid_resample_real64, grid_resample_real32
