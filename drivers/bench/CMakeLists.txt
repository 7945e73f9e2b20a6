# The peers are no dependency of the library, and SuiteSparseQR is under the GPL.
find_path(LSDAE_SUITESPARSE_INCLUDE_DIR SuiteSparseQR.hpp PATH_SUFFIXES suitesparse)
find_path(LSDAE_SUNDIALS_INCLUDE_DIR ida/ida.h)
set(needed LSDAE_SUITESPARSE_INCLUDE_DIR LSDAE_SUNDIALS_INCLUDE_DIR)
set(peers)
foreach(name spqr cholmod sundials_ida)
  find_library(LSDAE_LIBRARY_${name} ${name})
  list(APPEND needed LSDAE_LIBRARY_${name})
  list(APPEND peers ${LSDAE_LIBRARY_${name}})
endforeach()
foreach(variable IN LISTS needed)
  if(NOT ${variable})
    message(STATUS "Not building lsdae-bench, which needs SuiteSparseQR and SUNDIALS: ${variable} was not found")
    return()
  endif()
endforeach()
# SUNDIALS 7 has moved its common functions here.
find_library(LSDAE_LIBRARY_sundials_core sundials_core)
if(LSDAE_LIBRARY_sundials_core)
  list(APPEND peers ${LSDAE_LIBRARY_sundials_core})
endif()

add_executable(lsdae_bench
  accuracy.cpp chain.cpp contestants.cpp continuous_system.cpp examples.cpp growth.cpp ida.cpp launch.cpp limits.cpp
  machine.cpp main.cpp message_count.cpp parallel.cpp probes.cpp races.cpp report.cpp roofline.cpp settings.cpp
  spqr.cpp table.cpp usage_costs.cpp)
set_source_files_properties(limits.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
lsdae_configure(lsdae_bench)
set_target_properties(lsdae_bench PROPERTIES OUTPUT_NAME lsdae-bench)
target_compile_definitions(lsdae_bench PRIVATE LSDAE_MPIRUN="'${MPIEXEC_EXECUTABLE}' ${MPIEXEC_NUMPROC_FLAG}")
target_include_directories(lsdae_bench SYSTEM PRIVATE ${LSDAE_SUITESPARSE_INCLUDE_DIR} ${LSDAE_SUNDIALS_INCLUDE_DIR})
target_link_libraries(lsdae_bench PRIVATE lsdae::lsdae fmt::fmt nlohmann_json::nlohmann_json ${peers} ${CMAKE_DL_LIBS})
