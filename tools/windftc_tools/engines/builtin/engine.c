/* The built-in engine: runs a turbine under a DISCON library, and writes a .outb file.
 *
 *     engine LIBRARY CASE INPUTS WIND OUTPUT CHANNELS
 *
 * CHANNELS names the structure's linear outputs. The nonlinear ones are named here.
 */
#include <math.h>
#include <string.h>

#include "host.h"
#include "inputs.h"
#include "linear.h"
#include "output.h"
#include "servo.h"
#include "turbine.h"

static const double DEGREE = M_PI / 180, KILO = 1000;

static const char OWN_CHANNELS[] =
    "Wind1VelX:m/s;Wind1VelY:m/s;Wind1VelZ:m/s;Azimuth:deg;GenTq:kN-m;GenPwr:kW;"
    "BldPitch1:deg;RootMxb1:kN-m;RootMyb1:kN-m;RootMyc1:kN-m;"
    "BldPitch2:deg;RootMxb2:kN-m;RootMyb2:kN-m;RootMyc2:kN-m;"
    "BldPitch3:deg;RootMxb3:kN-m;RootMyb3:kN-m;RootMyc3:kN-m;";
enum { OWN_COUNT = 6 + 4 * BLADES };

static void fill_own_channels(double *row, const Turbine *turbine, const Servo *servo, Vector air) {
    *row++ = air.x;
    *row++ = air.y;
    *row++ = air.z;
    *row++ = turbine_azimuth(turbine) / DEGREE;
    *row++ = turbine->generator_torque / KILO;
    *row++ = servo_power(servo, turbine) / KILO;
    for (const Blade *blade = turbine->rotor.blades; blade < turbine->rotor.blades + BLADES; blade++) {
        const double along = blade->pitch_cos, across = blade->pitch_sin;
        *row++ = blade->pitch / DEGREE;
        *row++ = (along * blade->in_plane - across * blade->out_of_plane) / KILO;
        *row++ = (along * blade->out_of_plane + across * blade->in_plane) / KILO;
        *row++ = blade->out_of_plane / KILO;
    }
}

int main(int count, char **arguments) {
    if (count != 7) fail("usage: engine LIBRARY CASE INPUTS WIND OUTPUT CHANNELS");
    setvbuf(stdout, NULL, _IOLBF, 0);
    load_inputs(arguments[3]);
    const double step = input_value("step");
    const Vector mast_top = *(const Vector *)input("mast", 3);
    const int steps = input_value("steps"), substeps = input_value("substeps");
    const LinearMap outputs = linear_load("output");
    const int structure_count = OWN_COUNT + outputs.rows;
    Turbine *turbine = turbine_load(arguments[4]);
    Servo servo = servo_load();
    Wind *mast = wind_open(arguments[4]); /* which never yaws */
    /* With no name for the run, the library logs through the swap array alone. */
    Host *host = host_open(arguments[1], arguments[2], "", step);
    double *row = allocate(structure_count + LOG_ROOM, sizeof *row);
    FILE *file = NULL;

    for (int k = 0; k <= steps; k++) {
        const double time = k * step;
        turbine_locate(turbine, time);
        servo_measure(&servo, turbine, host->record);
        host_call(host, k ? NEXT_STEP : FIRST_CALL, time);
        servo_obey(&servo, turbine, host->record, time);
        turbine_find_accelerations(turbine, time);

        const int logged = host->record[65];
        if (!file) {
            char *names = allocate(sizeof OWN_CHANNELS + strlen(arguments[6]) + TEXT_ROOM, 1);
            sprintf(names, "%s%s%s", OWN_CHANNELS, arguments[6], host->outname);
            file = output_open(arguments[5], names, structure_count + logged, steps + 1, step);
        }
        wind_seek(mast, time, mast_top);
        fill_own_channels(row, turbine, &servo, wind_at(mast, mast_top));
        linear_apply(&outputs, turbine, row + OWN_COUNT);
        for (int i = 0; i < logged; i++) row[structure_count + i] = host->record[LOG_START + i];
        output_write(file, row, (structure_count + logged) * sizeof *row);

        turbine_advance(turbine);
        for (int part = 1; part < substeps; part++) {
            turbine_locate(turbine, time + part * turbine->step);
            turbine_find_accelerations(turbine, time + part * turbine->step);
            turbine_advance(turbine);
        }
        if (k % 4000 == 0) printf("Time: %.0f of %.0f seconds.\n", time, steps * step);
    }
    host_call(host, LAST_CALL, steps * step);
    output_close(file);
    puts("The built-in engine finished.");
}
