/* Calls: each releases the GIL, a failed status raises, and what the C function writes through
 * pointers is returned: None, one value, or a tuple of them in the order of the parameters.
 */
/* Not stdint.i, whose int64_t is long long even where that of the platform is long. */
%apply int { int32_t };
%apply long long { int64_t };
%apply unsigned long long { uint64_t };

%{
static void raise_status(amplux_status status) {
  const char* text = amplux_last_error(0);
  if (PyErr_Occurred()) return; /* that of a signal handler, which has cancelled the call */
  PyObject* message = PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
  PyObject* errors = message ? PyImport_ImportModule("amplux._errors") : NULL;
  PyObject* error =
      errors ? PyObject_CallMethod(errors, "from_status", "iO", (int)status, message) : NULL;
  if (error) PyErr_SetObject((PyObject*)Py_TYPE(error), error);
  Py_XDECREF(error);
  Py_XDECREF(errors);
  Py_XDECREF(message);
}

/* Takes both references; NULL in either gives NULL. */
static PyObject* add_output(PyObject* outputs, PyObject* value) {
  if (outputs && (!value || PyList_Append(outputs, value) < 0)) Py_CLEAR(outputs);
  Py_XDECREF(value);
  return outputs;
}

/* Takes the reference. */
static PyObject* unwrap_outputs(PyObject* outputs) {
  PyObject* value;
  if (!outputs) return NULL;
  if (PyList_Size(outputs) > 1) {
    value = PyList_AsTuple(outputs);
  } else {
    value = PyList_Size(outputs) == 1 ? PyList_GetItem(outputs, 0) : Py_None;
    Py_INCREF(value);
  }
  Py_DECREF(outputs);
  return value;
}
%}

%exception {
  Py_BEGIN_ALLOW_THREADS
  $action
  Py_END_ALLOW_THREADS
}

%typemap(out) amplux_status {
  if ($1 != AMPLUX_OK) {
    raise_status($1);
    SWIG_fail;
  }
  $result = PyList_New(0);
}
%typemap(ret) amplux_status "$result = unwrap_outputs($result);"

/* The name of a file is bytes, in whatever encoding the system has, or None. */
%typemap(in) const char* path {
  if ($input != Py_None && PyBytes_AsStringAndSize($input, &$1, NULL) < 0) SWIG_fail;
}
%typemap(freearg) const char* path ""

/* A camera that C named may have bytes that are not UTF-8. They go both ways, as in os.fsdecode. */
%{
static PyObject* decode_name(const char* name) {
  return PyUnicode_DecodeUTF8(name, (Py_ssize_t)strlen(name), "surrogateescape");
}
%}
%typemap(in) const char* camera (PyObject* bytes = NULL) {
  bytes = PyUnicode_AsEncodedString($input, "utf-8", "surrogateescape");
  if (!bytes || PyBytes_AsStringAndSize(bytes, &$1, NULL) < 0) SWIG_fail;
}
%typemap(freearg) const char* camera "Py_XDECREF(bytes$argnum);"

%define %output(TYPE, VALUE)
%typemap(in, numinputs=0) TYPE ($*1_ltype written) "$1 = &written;"
%typemap(argout) TYPE "$result = add_output($result, VALUE);"
%enddef

%output(double*, PyFloat_FromDouble(*$1))
%output(int32_t*, PyLong_FromLong(*$1))
%output(int64_t*, PyLong_FromLongLong(*$1))
%output(uint64_t*, PyLong_FromUnsignedLongLong(*$1))
%output(enum SWIGTYPE*, PyLong_FromLong(*$1))
%output(const char**, decode_name(*$1))
/* A new handle. The caller destroys it. */
%output(SWIGTYPE**, SWIG_NewPointerObj(*$1, $*1_descriptor, 0))
