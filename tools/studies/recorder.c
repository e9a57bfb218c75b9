/* Stands between a host and a DISCON library, and writes down what the host gives it in each step.
 * OpenFAST extrapolates those records, so its own channels are not quite what the library saw.
 *
 * Compile it with LIBRARY and OUTPUT, two quoted paths, and RECORDS, a list of numbers.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

static const int WANTED[] = {RECORDS};

void DISCON(float *swap, int *fail, char *infile, char *outname, char *message) {
    static void (*discon)(float *, int *, char *, char *, char *);
    static FILE *file;
    if (!file) {
        void *library = dlopen(LIBRARY, RTLD_LAZY | RTLD_LOCAL);
        if (!library || !(*(void **)&discon = dlsym(library, "DISCON")) || !(file = fopen(OUTPUT, "wb"))) {
            fprintf(stderr, "The recorder cannot open %s or %s.\n", LIBRARY, OUTPUT);
            exit(1);
        }
    }
    if (swap[0] >= 0)
        for (size_t i = 0; i < sizeof WANTED / sizeof *WANTED; i++) fwrite(swap + WANTED[i] - 1, sizeof *swap, 1, file);
    else
        fflush(file);
    discon(swap, fail, infile, outname, message);
}
