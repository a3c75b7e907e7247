! Generated from amplux.h and amplux_dusts.f90 by `make bindings`. Do not edit.

    procedure, private :: dust_create, dust_create_real64, dust_create_real32
    generic :: create => dust_create, dust_create_real64, dust_create_real32
    procedure, private :: dust_create_with_matrix, dust_create_with_matrix_real64, &
        dust_create_with_matrix_real32
    generic :: create_with_matrix => dust_create_with_matrix, dust_create_with_matrix_real64, &
        dust_create_with_matrix_real32
    procedure, private :: dust_create_from_mie, dust_create_from_mie_real64, &
        dust_create_from_mie_real32
    generic :: create_from_mie => dust_create_from_mie, dust_create_from_mie_real64, &
        dust_create_from_mie_real32
    procedure :: read => dust_read
    procedure, private :: dust_read_mie, dust_read_mie_real64, dust_read_mie_real32
    generic :: read_mie => dust_read_mie, dust_read_mie_real64, dust_read_mie_real32
    procedure :: shape => dust_shape
    procedure, private :: dust_fetch, dust_fetch_real64, dust_fetch_real32
    generic :: fetch => dust_fetch, dust_fetch_real64, dust_fetch_real32
    procedure :: at => dust_at
