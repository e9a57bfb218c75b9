/* Feeds recorded inputs to a DISCON library, and writes what each call answered and cost.
 *
 *     driver LIBRARY INFILE RUN_NAME INPUTS OUTPUT
 *
 * The output has a row of doubles for each call: its seconds, then the records in `answers`. The
 * inputs are played `rounds` times over, and the memory in kB is printed after each round.
 */
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "host.h"
#include "inputs.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void print_memory(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file) return;
    if (fscanf(file, "%*d %ld", &pages) == 1) printf("Memory: %ld\n", pages * (getpagesize() / 1024));
    fclose(file);
}

int main(int count, char **arguments) {
    if (count != 6) fail("usage: driver LIBRARY INFILE RUN_NAME INPUTS OUTPUT");
    load_inputs(arguments[4]);
    const double step = input_value("step");
    const size_t given = input_size("records"), wanted = input_size("answers");
    const size_t calls = input_size("values") / given, width = 1 + wanted;
    const double *records = input("records", given), *answers = input("answers", wanted);
    const double *values = input("values", calls * given);
    const size_t total = calls * input_value("rounds");
    double *rows = allocate(calls * width, sizeof *rows);

    Host *host = host_open(arguments[1], arguments[2], arguments[3], step);
    for (size_t made = 0; made < total; made++) {
        const size_t call = made % calls;
        for (size_t i = 0; i < given; i++) host->record[(int)records[i]] = values[call * given + i];
        const double began = now();
        host_call(host, made ? NEXT_STEP : FIRST_CALL, made * step);
        const double took = now() - began;
        rows[call * width] = took;
        for (size_t i = 0; i < wanted; i++) rows[call * width + 1 + i] = host->record[(int)answers[i]];
        if (call + 1 == calls) print_memory();
    }
    host_call(host, LAST_CALL, (total - 1) * step);

    FILE *file = fopen(arguments[5], "wb");
    if (!file || fwrite(rows, width * sizeof *rows, calls, file) != calls || fclose(file))
        fail("%s: cannot write it.", arguments[5]);
}
