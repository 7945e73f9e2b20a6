#pragma once

#include <stdio.h>
#include <stdlib.h>

static inline void expect_at(int holds, const char* file, int line, const char* condition) {
  if (!holds) {
    fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
    _Exit(1);
  }
}

/* For tests in C, and those that must start MPI themselves. Leaving at once makes mpiexec end all ranks. */
#define EXPECT(condition) expect_at(condition, __FILE__, __LINE__, #condition)
