"""
    Dust(wavelength, absorption, scattering, asymmetry=0; phase_function=:henyey_greenstein)
    Dust(wavelength, absorption, scattering; angles, matrix)

One kind of grain, from its opacities in m²/kg by wavelength in metres. A Mueller matrix is
`[wavelength, angle, 6 or 4]`. Each argument but `phase_function` is also a property.
"""
struct Dust <: Object
    handle::Handle{CAPI.amplux_dust}
end

new_dust(f, arguments...) =
    Dust(create(CAPI.amplux_dust, CAPI.amplux_dust_destroy, f, arguments...))

function Dust(wavelength, absorption, scattering, asymmetry=0; phase_function=:henyey_greenstein,
              angles=nothing, matrix=nothing)
    table = (input("wavelength", wavelength), input("absorption", absorption),
             input("scattering", scattering))
    if angles === matrix === nothing
        law = choice("phase_function", phase_function, CAPI.amplux_phase_function)
        return new_dust(CAPI.amplux_dust_create, table..., input("asymmetry", asymmetry), law)
    end
    asymmetry == 0 || refuse("asymmetry", asymmetry, "none beside a matrix")
    phase_function === :henyey_greenstein ||
        refuse("phase_function", phase_function, "none beside a matrix")
    new_dust(CAPI.amplux_dust_create_with_matrix, table..., input("angles", angles),
             input("matrix", matrix))
end

"""
    dust_at(dust, wavelength)

The `absorption`, `scattering` and `asymmetry` at one wavelength within the table.
"""
function dust_at(dust::Dust, wavelength::Real)
    absorption, scattering = Ref(NaN), Ref(NaN)
    asymmetry = output(Float64, CAPI.amplux_dust_at, dust, wavelength, absorption, scattering)
    (absorption=absorption[], scattering=scattering[], asymmetry=asymmetry)
end

const DUST_PROPERTIES = map(CAPI.labels(CAPI.amplux_dust_property)) do (name, property)
    (name === :wavelengths ? :wavelength : name) => property
end

Base.propertynames(::Dust) = map(first, DUST_PROPERTIES)

function Base.getproperty(dust::Dust, name::Symbol)
    property = lookup(DUST_PROPERTIES, name)
    property === nothing && return getfield(dust, name)
    output_array(CAPI.amplux_dust_shape, CAPI.amplux_dust_fetch, dust, property)
end
