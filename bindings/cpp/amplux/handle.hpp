// Shared ownership of the library's immutable objects.
#pragma once

#include <memory>

#include "amplux.h"
#include "amplux/array.hpp"

namespace amplux {
inline namespace api {

namespace detail {

/// A reference-counted handle of the C API. The last copy releases the object.
template <class Object, amplux_status (*Destroy)(Object*)>
class Shared {
 public:
  /// Takes ownership of an object from the C API.
  explicit Shared(Object* object) : handle_(object, Destroy) {}

  [[nodiscard]] const Object* c_handle() const { return handle_.get(); }

 protected:
  /// Calls a function of the library whose last argument is a new object.
  template <class Function, class... Arguments>
  static Object* make(Function function, Arguments... arguments) {
    return output<Object*>(function, arguments...);
  }

 private:
  std::shared_ptr<Object> handle_;
};

}  // namespace detail
}  // namespace api
}  // namespace amplux
