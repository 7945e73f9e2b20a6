# The peers are no dependency of the library, and SuiteSparseQR is under the GPL.
find_path(LSDAE_SUITESPARSE_INCLUDE_DIR SuiteSparseQR.hpp PATH_SUFFIXES suitesparse)
find_library(LSDAE_LIBRARY_spqr spqr)
find_library(LSDAE_LIBRARY_cholmod cholmod)
set(LSDAE_SUNDIALS_PREFIX "" CACHE PATH "An installed SUNDIALS for lsdae-bench, in place of the system's")
set(search NO_CACHE)
if(LSDAE_SUNDIALS_PREFIX)
  list(APPEND search PATHS ${LSDAE_SUNDIALS_PREFIX} PATH_SUFFIXES include lib lib64 NO_DEFAULT_PATH)
endif()
find_path(sundials_headers ida/ida.h ${search})
find_library(sundials_ida sundials_ida ${search})
# SUNDIALS 7 has moved its common functions here.
find_library(sundials_core sundials_core ${search})
set(needed LSDAE_SUITESPARSE_INCLUDE_DIR LSDAE_LIBRARY_spqr LSDAE_LIBRARY_cholmod sundials_headers sundials_ida)
set(peers ${LSDAE_LIBRARY_spqr} ${LSDAE_LIBRARY_cholmod} ${sundials_ida})
foreach(variable IN LISTS needed)
  if(NOT ${variable})
    message(STATUS "Not building lsdae-bench, which needs SuiteSparseQR and SUNDIALS: ${variable} was not found")
    return()
  endif()
endforeach()
if(sundials_core)
  list(APPEND peers ${sundials_core})
endif()

add_executable(lsdae_bench
  accuracy.cpp chain.cpp contestants.cpp continuous_system.cpp examples.cpp growth.cpp ida.cpp launch.cpp limits.cpp
  long_runs.cpp machine.cpp main.cpp message_count.cpp nonlinear.cpp nonlinear_examples.cpp parallel.cpp probes.cpp
  races.cpp report.cpp roofline.cpp settings.cpp spqr.cpp table.cpp tolerance.cpp usage_costs.cpp
  large.cpp sparse_systems.cpp)
set_source_files_properties(limits.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
set_source_files_properties(machine.cpp PROPERTIES COMPILE_DEFINITIONS LSDAE_SUNDIALS_PREFIX="${LSDAE_SUNDIALS_PREFIX}")
lsdae_configure(lsdae_bench)
set_target_properties(lsdae_bench PROPERTIES OUTPUT_NAME lsdae-bench)
target_compile_definitions(lsdae_bench PRIVATE LSDAE_MPIRUN="'${MPIEXEC_EXECUTABLE}' ${MPIEXEC_NUMPROC_FLAG}")
target_include_directories(lsdae_bench SYSTEM PRIVATE ${LSDAE_SUITESPARSE_INCLUDE_DIR} ${sundials_headers})
target_link_libraries(lsdae_bench PRIVATE lsdae::lsdae fmt::fmt nlohmann_json::nlohmann_json ${peers} ${CMAKE_DL_LIBS})
