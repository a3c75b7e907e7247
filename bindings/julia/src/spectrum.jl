"""
The distribution of a source's luminosity over wavelength, in metres. A tabulated spectrum has the
properties `wavelengths`, in rising order, and `values`, whose integral is 1.
"""
struct Spectrum <: Object
    handle::Handle{CAPI.amplux_spectrum}
end

function Base.getproperty(spectrum::Spectrum, name::Symbol)
    row = lookup((:wavelengths => 1, :values => 2), name)
    row === nothing && return getfield(spectrum, name)
    output_array(CAPI.amplux_spectrum_shape, CAPI.amplux_spectrum_fetch, spectrum)[row, :]
end

"The wavelength of Lyman-alpha, in metres."
const LYMAN_ALPHA = CAPI.AMPLUX_LYMAN_ALPHA

"""
    velocity_bins(rest_wavelength, velocity_edges)

Converts the edges of velocity channels, in m/s and positive away from the camera, to edges of
wavelength about a line: rest_wavelength (1 + v / c).
"""
velocity_bins(rest_wavelength::Real, velocity_edges) =
    [rest_wavelength * (1 + speed / CAPI.AMPLUX_SPEED_OF_LIGHT) for speed in velocity_edges]
