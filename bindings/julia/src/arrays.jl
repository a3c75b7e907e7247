# Describes Julia's arrays and views to the library, so that it uses them without a copy.

"A descriptor, with the array that must stay alive while C reads it."
struct Borrowed
    descriptor::Base.RefValue{CAPI.amplux_array}
    array::AbstractArray
end

Base.unsafe_convert(P::Type{Ptr{CAPI.amplux_array}}, borrowed::Borrowed) =
    Base.unsafe_convert(P, borrowed.descriptor)

padded(values) =
    ntuple(axis -> Int64(axis <= length(values) ? values[axis] : 0), CAPI.AMPLUX_MAX_RANK)

"Describes an array of floats that has the strided interface; `nothing` for any other array."
borrow(::AbstractArray) = nothing

function borrow(array::AbstractArray{T}) where {T<:Union{Float32,Float64}}
    # Julia has no trait for strided arrays, and each type that is not one throws its own error.
    data, steps = try
        pointer(array), strides(array)
    catch error
        error isa Union{MethodError,ArgumentError,ErrorException} || rethrow()
        return nothing
    end
    descriptor = CAPI.amplux_array(
        data, T === Float32 ? CAPI.AMPLUX_FLOAT32 : CAPI.AMPLUX_FLOAT64, CAPI.AMPLUX_LAYOUT_STRIDED,
        CAPI.AMPLUX_MEMORY_HOST, ndims(array), padded(size(array)), padded(steps .* sizeof(T)))
    Borrowed(Ref(descriptor), array)
end

"An argument that the library reads. It is copied only if it is not strided floats, as a range is."
function input(name, array::AbstractArray)
    borrowed = borrow(array)
    borrowed === nothing || return borrowed
    all(x -> x isa Real, array) || refuse(name, array, "real numbers")
    borrow(copyto!(Array{Float64}(undef, size(array)), array))
end

input(name, value::Real) = borrow(fill(Float64(value)))
input(name, values::Tuple) = input(name, collect(values))
input(name, value) = refuse(name, value, "a real number or an array of them")

"As `input`, for an argument that may be `nothing`."
optional(name, value) = value === nothing ? C_NULL : input(name, value)

"Has `write(descriptor)` fill `out`, through a copy only if C cannot write it in place."
function fill_from(write, out::AbstractArray)
    borrowed = borrow(out)
    borrowed === nothing && return copyto!(out, fill_from(write, zeros(size(out))))
    check(write(borrowed))
    out
end

"A new array, of the shape that `shape(keys...)` reports, filled by `fetch(keys...)`."
function output_array(shape, fetch, keys...)
    out = zeros(output_shape(shape, keys...))
    isempty(out) ? out : fill_from(descriptor -> fetch(keys..., descriptor), out)
end
