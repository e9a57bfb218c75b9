/* Vectors in space. x is downwind, y is to its left, and z is up. */
#pragma once

typedef struct {
    double x, y, z;
} Vector;

static inline Vector add(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline Vector scale(double s, Vector a) { return (Vector){s * a.x, s * a.y, s * a.z}; }
static inline double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

/* a + s·b */
static inline Vector add_scaled(Vector a, double s, Vector b) { return add(a, scale(s, b)); }

static inline Vector cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Turns `a` about a rotation vector, to second order. */
static inline Vector turn(Vector rotation, Vector a) {
    const Vector first = cross(rotation, a);
    return add_scaled(add(a, first), 0.5, cross(rotation, first));
}

static inline Vector combine(const Vector *columns, const double *weights, int count) {
    Vector sum = {0, 0, 0};
    for (int i = 0; i < count; i++) sum = add_scaled(sum, weights[i], columns[i]);
    return sum;
}

/* Splits a position on an axis of `count` points into an index and a fraction, within the axis. */
static inline int locate(double position, int count, double *fraction) {
    const double last = count - 1.000001;
    position = position > 0 ? (position < last ? position : last) : 0;
    *fraction = position - (int)position;
    return (int)position;
}
