#include "uniform.h"

#include "inputs.h"

/* The table's columns. Its angles are in radians, and the direction is clockwise from above. */
enum { TIME, SPEED, DIRECTION, UPWARD, LATERAL_SHEAR, EXPONENT, VERTICAL_SHEAR, GUST, UPFLOW, COLUMNS };

struct Uniform {
    const double (*table)[COLUMNS];
    int rows, row;
    double height, length; /* to which the shears refer */
    double now[COLUMNS];
    Angle direction, upflow;
};

Uniform *uniform_load(void) {
    const size_t size = input_size("wind_table");
    if (!size) return NULL;
    Uniform *wind = allocate(1, sizeof *wind);
    wind->table = (const void *)input("wind_table", size);
    wind->rows = size / COLUMNS;
    wind->height = input_value("wind_height");
    wind->length = input_value("wind_length");
    return wind;
}

void uniform_seek(Uniform *wind, double time) {
    while (wind->row + 1 < wind->rows && wind->table[wind->row + 1][TIME] <= time) wind->row++;
    const double *last = wind->table[wind->row];
    const double *next = wind->row + 1 < wind->rows && time > last[TIME] ? last + COLUMNS : last;
    const double fraction = next == last ? 0 : (time - last[TIME]) / (next[TIME] - last[TIME]);
    for (int i = 0; i < COLUMNS; i++) wind->now[i] = last[i] + fraction * (next[i] - last[i]);
    wind->direction = angle_of(wind->now[DIRECTION]);
    wind->upflow = angle_of(wind->now[UPFLOW]);
}

Vector uniform_at(const Uniform *wind, Vector place) {
    if (!(place.z > 0)) return (Vector){0, 0, 0};
    const double *now = wind->now;
    const double across = about_z(wind->direction, place).y, above = place.z - wind->height;
    const double linear = (now[LATERAL_SHEAR] * across + now[VERTICAL_SHEAR] * above) / wind->length;
    const double profile = powf(place.z / wind->height, now[EXPONENT]) + linear;
    double flow[2] = {now[SPEED] * profile + now[GUST], now[UPWARD]};
    rotate_pair(wind->upflow, flow);
    return about_z(reversed(wind->direction), (Vector){flow[0], 0, flow[1]});
}
