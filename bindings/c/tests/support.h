// What the test programs share.
#include <meshz.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *subject = "";

#define CHECK(condition)                                                                                 \
    do {                                                                                                 \
        if (!(condition)) {                                                                              \
            fprintf(stderr, "%s:%d: %s %s (%s)\n", __FILE__, __LINE__, subject, #condition, meshz_last_error()); \
            exit(1);                                                                                     \
        }                                                                                                \
    } while (0)

#define OK(call) CHECK((call) == MESHZ_OK)
