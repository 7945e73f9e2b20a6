#include <slepcsys.h>

#include <boost/test/unit_test.hpp>

int main(int argc, char** argv) {
  // The arguments are Boost's. PETSc takes its own from PETSC_OPTIONS.
  if (SlepcInitializeNoArguments() != 0) {
    return 1;
  }
  const int result = boost::unit_test::unit_test_main([] { return true; }, argc, argv);
  return SlepcFinalize() != 0 ? 1 : result;
}
