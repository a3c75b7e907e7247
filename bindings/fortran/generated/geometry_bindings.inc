! Generated from amplux.h and amplux_geometries.f90 by `make bindings`. Do not edit.

    procedure, private :: geometry_density, geometry_density_real64, geometry_density_real32
    generic :: density => geometry_density, geometry_density_real64, geometry_density_real32
    procedure :: create_shell => geometry_create_shell
    procedure :: create_flared_disk => geometry_create_flared_disk
    procedure :: create_torus => geometry_create_torus
    procedure :: create_exponential_disk => geometry_create_exponential_disk
    procedure :: create_sersic => geometry_create_sersic
    procedure :: create_plummer => geometry_create_plummer
