/* Python's arguments as checked sizes, indices, rows and field elements. */
#include "binding.h"

bool require(bool condition, const char *message)
{
    if (!condition)
        PyErr_SetString(PyExc_ValueError, message);
    return condition;
}

bool has_arguments(Py_ssize_t given, Py_ssize_t wanted)
{
    if (given != wanted)
        PyErr_Format(PyExc_TypeError, "expected %zd arguments, got %zd", wanted, given);
    return given == wanted;
}

bool read_index(PyObject *object, size_t bound, size_t *index)
{
    Py_ssize_t value = PyLong_AsSsize_t(object);
    *index = value;
    if (value >= 0 && *index < bound)
        return true;
    if (!PyErr_Occurred())
        PyErr_Format(PyExc_IndexError, "%zd is not in range(%zu)", value, bound);
    return false;
}

size_t *read_indices(PyObject *object, size_t bound, size_t *count)
{
    PyObject *items = PySequence_Fast(object, "expected a sequence of indices");
    if (!items)
        return NULL;
    *count = PySequence_Fast_GET_SIZE(items);
    size_t *indices = PyMem_New(size_t, *count + 1);
    if (!indices)
        PyErr_NoMemory();
    for (size_t i = 0; indices && i < *count; i++)
        if (!read_index(PySequence_Fast_GET_ITEM(items, i), bound, indices + i)) {
            PyMem_Free(indices);
            indices = NULL;
        }
    Py_DECREF(items);
    return indices;
}

/* Rows that may be read while `target` is written. */
Rows *read_operand(const Rows *target, PyObject *object)
{
    if (!Py_IS_TYPE(object, &RowsType)) {
        PyErr_Format(PyExc_TypeError, "expected packed rows, got %s", Py_TYPE(object)->tp_name);
        return NULL;
    }
    Rows *rows = (Rows *)object;
    Planes a = target->planes, b = rows->planes;
    bool overlap = a.count && b.count && (uintptr_t)a.data < (uintptr_t)plane(b, b.count) &&
                   (uintptr_t)b.data < (uintptr_t)plane(a, a.count);
    bool fits =
        require(rows->backend == target->backend, "the rows belong to different back ends") &&
        require(!overlap, "an operand overlaps the target");
    return fits ? rows : NULL;
}

uint64_t *new_digits(const Field *field)
{
    uint64_t *digits = PyMem_New(uint64_t, field->degree);
    if (!digits)
        PyErr_NoMemory();
    return digits;
}

uint64_t *read_code(const Field *field, PyObject *code)
{
    uint64_t *digits = new_digits(field);
    PyObject *rest = digits ? PyNumber_Index(code) : NULL;
    size_t last = field->degree - 1;
    PyObject *p = rest && last ? PyLong_FromUnsignedLongLong(field->p) : NULL;
    for (size_t d = 0; rest && d < last; d++) {
        PyObject *pair = p ? PyNumber_Divmod(rest, p) : NULL;
        Py_SETREF(rest, pair ? Py_NewRef(PyTuple_GET_ITEM(pair, 0)) : NULL);
        digits[d] = pair ? PyLong_AsUnsignedLongLong(PyTuple_GET_ITEM(pair, 1)) : 0;
        Py_XDECREF(pair);
    }
    int overflow; /* On overflow the result is -1, which is refused like any negative code. */
    bool valid =
        rest && require((digits[last] = PyLong_AsLongLongAndOverflow(rest, &overflow)) < field->p,
                        "not the code of an element of the field");
    Py_XDECREF(p);
    Py_XDECREF(rest);
    if (!valid)
        PyMem_Free(digits);
    return valid ? digits : NULL;
}

PyObject *make_code(const Field *field, const uint64_t *digits)
{
    size_t d = field->degree - 1;
    PyObject *code = PyLong_FromUnsignedLongLong(digits[d]);
    while (code && d-- > 0) {
        PyObject *p = PyLong_FromUnsignedLongLong(field->p);
        PyObject *digit = p ? PyLong_FromUnsignedLongLong(digits[d]) : NULL;
        Py_SETREF(code, digit ? PyNumber_Multiply(code, p) : NULL);
        if (code)
            Py_SETREF(code, PyNumber_Add(code, digit));
        Py_XDECREF(p);
        Py_XDECREF(digit);
    }
    return code;
}
