#pragma once

#include <stdio.h>
#include <stdlib.h>

/* For tests in C, and those that must start MPI themselves. Leaving at once makes mpiexec end all ranks. */
#define EXPECT(condition)                                                      \
  do {                                                                         \
    if (!(condition)) {                                                        \
      fprintf(stderr, "%s:%d: expected %s\n", __FILE__, __LINE__, #condition); \
      _Exit(1);                                                                \
    }                                                                          \
  } while (0)
