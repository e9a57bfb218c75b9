/* A DISCON library that yaws, opens the contactor, feathers and brakes by the clock, and logs the
 * records that it is given. Its input file holds one record's number and a value to force on it.
 */
#include <math.h>
#include <stdio.h>

static const int LOGGED[] = {14, 24, 27, 37, 53, 54, 73, 74, 75, 76, 77, 78, 82, 83, 84, 95, 96,
                             109, 110, 111, 112, 1001, 1002, 1004, 1005, 1006, 1007, 1008, 1010, 1011};
enum { COUNT = sizeof LOGGED / sizeof *LOGGED };
static const float DEGREE = M_PI / 180;
static float first_pitch, forced_value;
static int forced_record;

static float ramp(float time, float start, float length) { return fmin(fmax((time - start) / length, 0), 1); }

void DISCON(float *swap, int *fail, char *infile, char *outname, char *message) {
    float *record = swap - 1;
    const float time = record[2];
    if (record[1] == 0) {
        first_pitch = record[4];
        FILE *file = fopen(infile, "r");
        if (fscanf(file, "%d %f", &forced_record, &forced_value) != 2) forced_record = 0;
        fclose(file);
        for (int i = 0; i < COUNT; i++) outname += sprintf(outname, "R%d:-;", LOGGED[i]);
    }
    record[48] = -3 * DEGREE * (ramp(time, 1, 2) - ramp(time, 11, 2)); /* 30° clockwise in all */
    record[35] = time < 14;
    record[47] = 43000;
    record[45] = fmin(first_pitch + 8 * DEGREE * fmax(time - 14, 0), 90 * DEGREE);
    record[36] = time < 18 ? 0 : time < 21 ? 1 : 16;
    record[107] = 20000;
    if (forced_record) record[forced_record] = forced_value;
    record[65] = COUNT;
    for (int i = 0; i < COUNT; i++) record[(int)record[63] + i] = record[LOGGED[i]];
}
