#include "wind.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "inputs.h"
#include "uniform.h"

/* The three components and a spare lane, which the compiler works on together. */
typedef float Lanes __attribute__((vector_size(16)));

struct Wind {
    double direction; /* clockwise from above, as InflowWind's PropagationDir */
    Angle facing;     /* of the caller's axes from the wind's */
    Uniform *uniform; /* or else the field below */
    const char *data;
    size_t step_bytes;
    int rows, columns, steps;
    double per_row, per_column, bottom, time_step, speed, lead;
    Lanes per_count, offset;
    float *planes[2]; /* two consecutive time steps, in the file's counts */
    int unpacked;     /* the first of them */
    double time;
    float fraction;   /* of the way between them */
};

Wind *wind_open(const char *path) {
    Wind *wind = allocate(1, sizeof *wind);
    wind->direction = input_value("wind_direction");
    wind_face(wind, 0);
    if ((wind->uniform = uniform_load())) return wind;
    size_t size, start = input_value("wind_data_start");
    wind->data = map_file(path, &size) + start;
    wind->rows = input_value("wind_rows");
    wind->columns = input_value("wind_columns");
    wind->steps = input_value("wind_steps");
    wind->step_bytes = 6 * (wind->rows * wind->columns + (size_t)input_value("wind_tower_points"));
    if (start + wind->steps * wind->step_bytes > size) fail("%s: the file is cut short.", path);
    wind->per_row = 1 / input_value("wind_row_spacing");
    wind->per_column = 1 / input_value("wind_column_spacing");
    wind->bottom = input_value("wind_bottom");
    wind->time_step = input_value("wind_time_step");
    wind->speed = input_value("wind_speed");
    wind->lead = input_value("wind_lead");
    const double *slope = input("wind_slopes", 3), *offset = input("wind_offsets", 3);
    wind->per_count = (Lanes){1 / slope[0], 1 / slope[1], 1 / slope[2], 0};
    wind->offset = (Lanes){offset[0], offset[1], offset[2], 0};
    for (int i = 0; i < 2; i++) /* with room for the last point's spare lane */
        wind->planes[i] = allocate(3 * wind->rows * wind->columns + 1, sizeof(float));
    wind->unpacked = -2;
    return wind;
}

WIDE static void unpack(const Wind *wind, int step, float *restrict plane) {
    const char *at = wind->data + (step % wind->steps) * wind->step_bytes;
    const int count = 3 * wind->rows * wind->columns;
    for (int i = 0; i < count; i++) {
        int16_t stored;
        memcpy(&stored, at + i * sizeof stored, sizeof stored);
        plane[i] = stored;
    }
}

void wind_face(Wind *wind, double yaw) { wind->facing = angle_of(yaw + wind->direction); }

/* Returns the field's time step that passes `x` now, with its fraction. */
static inline double passing(const Wind *wind, double x) {
    double position = (wind->time + wind->lead - x / wind->speed) / wind->time_step;
    position -= wind->steps * floor(position / wind->steps);
    return position >= 0 && position <= wind->steps ? position : 0; /* or the run has diverged */
}

void wind_seek(Wind *wind, double time, Vector place) {
    if (wind->uniform) return uniform_seek(wind->uniform, time);
    wind->time = time;
    const double position = passing(wind, about_z(wind->facing, place).x);
    const int step = position;
    wind->fraction = position - step;
    if (step == wind->unpacked) return;
    if (step == wind->unpacked + 1) {
        float *spare = wind->planes[0];
        wind->planes[0] = wind->planes[1];
        wind->planes[1] = spare;
    } else {
        unpack(wind, step, wind->planes[0]);
    }
    unpack(wind, step + 1, wind->planes[1]);
    wind->unpacked = step;
}

static inline Lanes mix(Lanes a, Lanes b, float fraction) { return a + fraction * (b - a); }

/* Interpolates between a point of a plane and the next in its row. */
static inline Lanes along_row(const float *point, float fraction) {
    Lanes first, next;
    memcpy(&first, point, sizeof first);
    memcpy(&next, point + 3, sizeof next);
    return mix(first, next, fraction);
}

WIDE static void field_along(const Wind *wind, Vector start, Vector way, const double *distances,
                             int count, Vectors *restrict air) {
    const int columns = wind->columns, rows = wind->rows;
    int corners[MOST_POINTS];
    float across[MOST_POINTS], up[MOST_POINTS];
    for (int i = 0; i < count; i++) {
        const Vector place = add_scaled(start, distances[i], way);
        double to_column, to_row;
        const int column = locate(place.y * wind->per_column + (columns - 1) / 2.0, columns, &to_column);
        const int row = locate((place.z - wind->bottom) * wind->per_row, rows, &to_row);
        corners[i] = 3 * (row * columns + column);
        across[i] = to_column;
        up[i] = to_row;
    }
    for (int i = 0; i < count; i++) {
        Lanes counts[2];
        for (int p = 0; p < 2; p++) {
            const float *low = wind->planes[p] + corners[i], *high = low + 3 * columns;
            counts[p] = mix(along_row(low, across[i]), along_row(high, across[i]), up[i]);
        }
        const Lanes velocity = (mix(counts[0], counts[1], wind->fraction) - wind->offset) * wind->per_count;
        put(air, i, (Vector){velocity[0], velocity[1], velocity[2]});
    }
}

void wind_along(const Wind *wind, Vector start, Vector way, const double *distances, int count,
                Vectors *restrict air) {
    const Angle facing = wind->facing;
    start = about_z(facing, start), way = about_z(facing, way);
    if (wind->uniform)
        for (int i = 0; i < count; i++)
            put(air, i, uniform_at(wind->uniform, add_scaled(start, distances[i], way)));
    else
        field_along(wind, start, way, distances, count, air);
    if (facing.cos != 1)
        for (int i = 0; i < count; i++) put(air, i, about_z(reversed(facing), get(air, i)));
}

/* As `along_row`, from the file itself. */
static inline Lanes along_stored_row(const char *point, float fraction) {
    int16_t counts[6];
    memcpy(counts, point, sizeof counts);
    return mix((Lanes){counts[0], counts[1], counts[2]}, (Lanes){counts[3], counts[4], counts[5]}, fraction);
}

static inline Vector field_at(const Wind *wind, Vector place) {
    enum { POINT_BYTES = 3 * sizeof(int16_t) };
    const double position = passing(wind, place.x);
    double across, up;
    const int columns = wind->columns, step = position;
    const int column = locate(place.y * wind->per_column + (columns - 1) / 2.0, columns, &across);
    const int row = locate((place.z - wind->bottom) * wind->per_row, wind->rows, &up);
    Lanes counts[2];
    for (int p = 0; p < 2; p++) {
        const char *low = wind->data + (step + p) % wind->steps * wind->step_bytes + POINT_BYTES * (row * columns + column);
        counts[p] = mix(along_stored_row(low, across), along_stored_row(low + POINT_BYTES * columns, across), up);
    }
    const Lanes velocity = (mix(counts[0], counts[1], position - step) - wind->offset) * wind->per_count;
    return (Vector){velocity[0], velocity[1], velocity[2]};
}

void wind_at_each(const Wind *wind, const Vectors *places, int count, Vectors *restrict air) {
    for (int i = 0; i < count; i++) {
        const Vector place = about_z(wind->facing, get(places, i));
        const Vector velocity = wind->uniform ? uniform_at(wind->uniform, place) : field_at(wind, place);
        put(air, i, about_z(reversed(wind->facing), velocity));
    }
}

Vector wind_at(const Wind *wind, Vector place) {
    Vectors air;
    wind_along(wind, place, (Vector){0, 0, 1}, &(double){0}, 1, &air);
    return get(&air, 0);
}

void wind_at_tower(const Wind *wind, const double *heights, int count, Vectors *air) {
    wind_along(wind, (Vector){0, 0, 0}, (Vector){0, 0, 1}, heights, count, air);
}
