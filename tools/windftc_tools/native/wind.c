#include "wind.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "inputs.h"

/* The three components and a spare lane, which the compiler works on together. */
typedef float Lanes __attribute__((vector_size(16)));

struct Wind {
    const char *data;
    size_t step_bytes;
    int rows, columns, steps;
    double per_row, per_column, bottom, time_step, speed, lead;
    Lanes slope, offset;
    Lanes *planes[2]; /* two consecutive time steps, unpacked */
    int unpacked;     /* the first of them */
    float fraction;   /* of the way between them */
};

Wind *wind_open(const char *path) {
    Wind *wind = allocate(1, sizeof *wind);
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
    wind->slope = (Lanes){slope[0], slope[1], slope[2], 1};
    wind->offset = (Lanes){offset[0], offset[1], offset[2], 0};
    for (int i = 0; i < 2; i++) wind->planes[i] = allocate(wind->rows * wind->columns, sizeof(Lanes));
    wind->unpacked = -2;
    return wind;
}

static void unpack(const Wind *wind, int step, Lanes *plane) {
    const char *at = wind->data + (step % wind->steps) * wind->step_bytes;
    for (int point = 0; point < wind->rows * wind->columns; point++, at += 6) {
        int16_t stored[3];
        memcpy(stored, at, sizeof stored);
        plane[point] = ((Lanes){stored[0], stored[1], stored[2], 0} - wind->offset) / wind->slope;
    }
}

void wind_seek(Wind *wind, double time, double x) {
    double position = (time + wind->lead - x / wind->speed) / wind->time_step;
    position -= wind->steps * floor(position / wind->steps);
    const int step = position;
    wind->fraction = position - step;
    if (step == wind->unpacked) return;
    if (step == wind->unpacked + 1) {
        Lanes *spare = wind->planes[0];
        wind->planes[0] = wind->planes[1];
        wind->planes[1] = spare;
    } else {
        unpack(wind, step, wind->planes[0]);
    }
    unpack(wind, step + 1, wind->planes[1]);
    wind->unpacked = step;
}

static inline Lanes mix(Lanes a, Lanes b, float fraction) { return a + fraction * (b - a); }

Vector wind_at(const Wind *wind, double y, double z) {
    double across, up;
    const int columns = wind->columns;
    const int column = locate(y * wind->per_column + (columns - 1) / 2.0, columns, &across);
    const int row = locate((z - wind->bottom) * wind->per_row, wind->rows, &up);
    Lanes value[2];
    for (int i = 0; i < 2; i++) {
        const Lanes *low = wind->planes[i] + row * columns + column, *high = low + columns;
        value[i] = mix(mix(low[0], low[1], across), mix(high[0], high[1], across), up);
    }
    const Lanes velocity = mix(value[0], value[1], wind->fraction);
    return (Vector){velocity[0], velocity[1], velocity[2]};
}
