# Converts small arguments and outputs between Julia and C.

"The value that `options`, a tuple of pairs, gives to `key`; otherwise `nothing`."
function lookup(options, key)
    for (known, value) in options
        known === key && return value
    end
    nothing
end

"As `lookup`, but refuses the argument `name` if it is none of the options."
function choice(name, key, options)
    value = lookup(options, key)
    value === nothing && refuse(name, key, "one of " * join(map(repr ∘ first, options), ", "))
    value
end

choice(name, key, enum::Type) = choice(name, key, CAPI.labels(enum))

"The short name of an enumerator, such as `:explicit`."
label(value::Enum) = lookup(map(reverse, CAPI.labels(typeof(value))), value)

"Converts to an integer of type `T`. It accepts a whole float, such as `1e6`."
function whole(::Type{T}, name, value) where {T}
    value isa Real && isinteger(value) && typemin(T) <= value <= typemax(T) && return T(value)
    refuse(name, value, "a whole number that fits in $T")
end

"Converts an index that counts from 1 to one that counts from 0."
from_zero(name, index) = whole(Int32, name, index) - Int32(1)

"Converts `true` or `false` to a flag of the C API."
switch(name, value) = choice(name, value, (true => 1, false => 0))

number(name, value) = value isa Real ? Float64(value) : refuse(name, value, "a number")

"A vector of exactly `count` numbers, since C would read past a shorter one."
function numbers(name, values, count)
    length(values) == count && all(x -> x isa Real, values) && return Float64[values...]
    refuse(name, values, "$count numbers")
end

"Calls a function of the library whose last argument is an output of type `T`, and returns that."
function output(::Type{T}, f, arguments...) where {T}
    value = Ref{T}()
    check(f(arguments..., value))
    value[]
end

"As `output`, for a function whose last arguments are a value and its standard error."
function output_estimate(f, arguments...)
    value = Ref(NaN)
    error = output(Float64, f, arguments..., value)
    Estimate(value[], error)
end

"As `output`, for a function whose last arguments are a rank and a shape."
function output_shape(f, arguments...)
    rank, shape = Ref{Int32}(), zeros(Int64, CAPI.AMPLUX_MAX_RANK)
    check(f(arguments..., rank, shape))
    Tuple(Int.(shape[1:rank[]]))
end
