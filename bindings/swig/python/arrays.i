/* Arrays: an amplux_array is any buffer of floats or doubles, used in place, or None. A C array of
 * fixed length is a sequence or None going in if it is const, and a tuple coming out if it is not.
 */
%ignore amplux_array;

%{
static int describe_buffer(PyObject* object, int flags, Py_buffer* view, amplux_array* array) {
  const char* format;
  int axis;
  if (PyObject_GetBuffer(object, view, flags) < 0) return -1;
  format = view->format;
  if (*format == '@' || *format == '=' || *format == (PY_LITTLE_ENDIAN ? '<' : '>')) ++format;
  if ((strcmp(format, "d") != 0 && strcmp(format, "f") != 0) || view->ndim > AMPLUX_MAX_RANK) {
    PyErr_Format(PyExc_TypeError, "expected native float32 or float64 on at most %d axes",
                 AMPLUX_MAX_RANK);
    return -1;
  }
  memset(array, 0, sizeof *array);
  array->data = view->buf;
  array->type = *format == 'd' ? AMPLUX_FLOAT64 : AMPLUX_FLOAT32;
  array->layout = view->strides ? AMPLUX_LAYOUT_STRIDED : AMPLUX_LAYOUT_C;
  array->rank = view->ndim;
  for (axis = 0; axis < view->ndim; ++axis) {
    array->shape[axis] = view->shape[axis];
    if (view->strides) array->strides[axis] = view->strides[axis];
  }
  return 0;
}
%}

%define %buffer(PARAMETER, FLAGS)
%typemap(arginit, noblock=1) PARAMETER {
  Py_buffer view$argnum;
  view$argnum.obj = NULL;
}
%typemap(in) PARAMETER (amplux_array array) {
  if ($input != Py_None) {
    if (describe_buffer($input, FLAGS, &view$argnum, &array) < 0) SWIG_fail;
    $1 = &array;
  }
}
%typemap(freearg) PARAMETER "if (view$argnum.obj) PyBuffer_Release(&view$argnum);"
%enddef

%buffer(const amplux_array*, PyBUF_RECORDS_RO)
%buffer(const amplux_array* out, PyBUF_RECORDS)

%define %fixed_array(TYPE, FROM_PYTHON, TO_PYTHON)
%typemap(in) const TYPE[ANY] (TYPE values[$1_dim0]) {
  Py_ssize_t i;
  $1 = $input == Py_None ? NULL : values;
  if ($1 && PySequence_Size($input) != $1_dim0) {
    PyErr_Format(PyExc_TypeError, "$1_name must be a sequence of %d numbers", (int)$1_dim0);
    SWIG_fail;
  }
  for (i = 0; $1 && i < $1_dim0; ++i) {
    PyObject* item = PySequence_GetItem($input, i);
    if (item) values[i] = (TYPE)FROM_PYTHON(item);
    Py_XDECREF(item);
    if (PyErr_Occurred()) SWIG_fail;
  }
}
%typemap(argout) const TYPE[ANY] ""

%typemap(in, numinputs=0) TYPE[ANY] (TYPE values[$1_dim0]) "$1 = values;"
%typemap(argout) TYPE[ANY] {
  Py_ssize_t i;
  PyObject* items = PyList_New(0);
  for (i = 0; i < $1_dim0; ++i) items = add_output(items, TO_PYTHON($1[i]));
  $result = add_output($result, items ? PyList_AsTuple(items) : NULL);
  Py_XDECREF(items);
}
%enddef

%fixed_array(double, PyFloat_AsDouble, PyFloat_FromDouble)
%fixed_array(int32_t, PyLong_AsLong, PyLong_FromLong)
%fixed_array(int64_t, PyLong_AsLongLong, PyLong_FromLongLong)
