/* Goes between mypyc's runtime and its C for a time step, and spares that most of its calls.
 *
 * Per-step code keeps its numbers in lists of floats. mypyc calls a function to read each item, to
 * unwrap it, to wrap the result, to store it, and to free the float that it replaces. Each function
 * here does the usual case in place, and leaves every other to the one that it stands for.
 *
 * The build renames _Py_Dealloc, which Py_DECREF calls at a count of 0, to release_object.
 */
#undef _Py_Dealloc
PyAPI_FUNC(void) _Py_Dealloc(PyObject *);

/* The shortcuts rely on the global interpreter lock, and on plain reference counts. */
#if defined Py_GIL_DISABLED || defined Py_DEBUG || defined Py_TRACE_REFS
void release_object(PyObject *object) { _Py_Dealloc(object); }
#else

#define INLINE static inline __attribute__((always_inline))
#define APART static __attribute__((noinline))

/* Floats and empty lists that nothing else refers to. They are used again. */
enum { MOST_SPARE_FLOATS = 1024, MOST_SPARE_LISTS = 8, LONGEST_SPARE_LIST = 512 };
static PyObject *spare_floats[MOST_SPARE_FLOATS], *spare_lists[MOST_SPARE_LISTS];
static size_t spare_float_count, spare_list_count;

APART void release_list(PyObject *list) {
    Py_ssize_t size = PyList_GET_SIZE(list);
    for (PyObject *item; size && (item = PyList_GET_ITEM(list, size - 1)) && PyFloat_CheckExact(item); size--)
        Py_DECREF(item);
    Py_SET_SIZE(list, size);
    if (size || spare_list_count == MOST_SPARE_LISTS || ((PyListObject *)list)->allocated > LONGEST_SPARE_LIST)
        return _Py_Dealloc(list);
    Py_SET_REFCNT(list, 1);
    spare_lists[spare_list_count++] = list;
}

__attribute__((noinline)) void release_object(PyObject *object) {
    if (likely(PyFloat_CheckExact(object) && spare_float_count < MOST_SPARE_FLOATS))
        spare_floats[spare_float_count++] = object;
    else if (PyList_CheckExact(object))
        release_list(object);
    else
        _Py_Dealloc(object);
}

INLINE PyObject *float_from_double(double value) {
    if (unlikely(!spare_float_count)) return PyFloat_FromDouble(value);
    PyObject *spare = spare_floats[--spare_float_count];
    Py_SET_REFCNT(spare, 1);
    ((PyFloatObject *)spare)->ob_fval = value;
    return spare;
}

INLINE double float_as_double(PyObject *object) {
    return likely(PyFloat_CheckExact(object)) ? PyFloat_AS_DOUBLE(object) : PyFloat_AsDouble(object);
}

/* mypyc leaves `items[index] += number` to the general operator. */
APART PyObject *add_in_place(PyObject *left, PyObject *right) {
    if (!PyFloat_CheckExact(left) || !PyFloat_CheckExact(right)) return PyNumber_InPlaceAdd(left, right);
    return float_from_double(PyFloat_AS_DOUBLE(left) + PyFloat_AS_DOUBLE(right));
}

APART PyObject *list_new(Py_ssize_t size) {
    PyListObject *spare = spare_list_count ? (PyListObject *)spare_lists[spare_list_count - 1] : NULL;
    if (!spare || size < 0 || size > spare->allocated) return PyList_New(size);
    for (Py_ssize_t i = 0; i < size; i++) spare->ob_item[i] = NULL;
    Py_SET_SIZE(spare, size);
    return spare_lists[--spare_list_count];
}

/* mypyc has checked that each `list` is one. Its indices are tagged: a short one is twice its value. */
INLINE int has_item(PyObject *list, CPyTagged index) {
    return likely(CPyTagged_CheckShort(index) && index / 2 < (size_t)PyList_GET_SIZE(list));
}

INLINE PyObject *list_item(PyObject *list, CPyTagged index) {
    return has_item(list, index) ? Py_NewRef(PyList_GET_ITEM(list, index / 2)) : CPyList_GetItem(list, index);
}

INLINE PyObject *list_borrowed_item(PyObject *list, CPyTagged index) {
    return has_item(list, index) ? PyList_GET_ITEM(list, index / 2) : CPyList_GetItemBorrow(list, index);
}

APART bool list_set_item(PyObject *list, CPyTagged index, PyObject *item) {
    if (!has_item(list, index)) return CPyList_SetItem(list, index, item);
    PyObject *old = PyList_GET_ITEM(list, index / 2);
    PyList_SET_ITEM(list, index / 2, item);
    Py_DECREF(old);
    return true;
}

APART int list_append(PyObject *list, PyObject *item) {
    const Py_ssize_t size = PyList_GET_SIZE(list);
    if (unlikely(size >= ((PyListObject *)list)->allocated)) return PyList_Append(list, item);
    PyList_SET_ITEM(list, size, Py_NewRef(item));
    Py_SET_SIZE(list, size + 1);
    return 0;
}

/* Returns the view if it is a plain row of floats or doubles, and `key` a place in it. */
INLINE Py_buffer *row_of_numbers(PyObject *object, PyObject *key, Py_ssize_t *index) {
#ifdef _Py_MEMORYVIEW_RELEASED
    if (!PyMemoryView_Check(object) || !PyLong_CheckExact(key)) return NULL;
    if (((PyMemoryViewObject *)object)->flags & _Py_MEMORYVIEW_RELEASED) return NULL;
    Py_buffer *view = PyMemoryView_GET_BUFFER(object);
    if (view->ndim != 1 || view->suboffsets || view->strides[0] != view->itemsize) return NULL;
    if ((view->format[0] != 'f' && view->format[0] != 'd') || view->format[1]) return NULL;
    if ((size_t)(*index = PyLong_AsSsize_t(key)) < (size_t)view->shape[0]) return view;
    PyErr_Clear();
#endif
    return NULL;
}

APART PyObject *object_item(PyObject *object, PyObject *key) {
    Py_ssize_t index;
    const Py_buffer *view = row_of_numbers(object, key, &index);
    if (!view) return PyObject_GetItem(object, key);
    return float_from_double(view->format[0] == 'f' ? ((float *)view->buf)[index] : ((double *)view->buf)[index]);
}

APART int object_set_item(PyObject *object, PyObject *key, PyObject *item) {
    Py_ssize_t index;
    const Py_buffer *view = row_of_numbers(object, key, &index);
    if (!view || view->readonly || !PyFloat_CheckExact(item)) return PyObject_SetItem(object, key, item);
    if (view->format[0] == 'f')
        ((float *)view->buf)[index] = PyFloat_AS_DOUBLE(item);
    else
        ((double *)view->buf)[index] = PyFloat_AS_DOUBLE(item);
    return 0;
}

#define PyFloat_FromDouble float_from_double
#define PyFloat_AsDouble float_as_double
#define PyNumber_InPlaceAdd add_in_place
#define PyList_New list_new
#define PyList_Append list_append
#define CPyList_GetItem list_item
#define CPyList_GetItemShort list_item
#define CPyList_GetItemBorrow list_borrowed_item
#define CPyList_GetItemShortBorrow list_borrowed_item
#define CPyList_SetItem list_set_item
#define PyObject_GetItem object_item
#define PyObject_SetItem object_set_item

#endif
#define _Py_Dealloc release_object

/* logfile.store, which takes every channel twice in each step. mypyc returns 1 for None, and 2 for an error. */
char CPyDef_logfile___store(PyObject *values, PyObject *row) {
    const Py_buffer *view = PyMemoryView_GET_BUFFER(row);
    const Py_ssize_t count = PyList_GET_SIZE(values);
    if (count * view->itemsize != view->len) {
        PyErr_SetString(PyExc_ValueError, "the values that were logged do not match the channels");
        return 2;
    }
    for (Py_ssize_t i = 0; i < count; i++) {
        const double value = PyFloat_AsDouble(PyList_GET_ITEM(values, i));
        if (value == -1.0 && PyErr_Occurred()) return 2;
        if (view->itemsize == sizeof(float))
            ((float *)view->buf)[i] = value;
        else
            ((double *)view->buf)[i] = value;
    }
    return 1;
}
