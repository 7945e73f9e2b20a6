# Each kind of host needs a process of its own, so these tests have no framework.
add_executable(test_guest hosts.cpp)
lsdae_configure_test(test_guest)
target_link_libraries(test_guest PRIVATE lsdae::lsdae test_harness)

foreach(host no_mpi_init only_mpi petsc_without_slepc all_started sub_communicators option_prefixes own_ksp
             outliving_objects restarted_petsc)
  lsdae_add_run(guest_${host} RANKS 3 SILENT COMMAND $<TARGET_FILE:test_guest> ${host})
endforeach()
lsdae_add_run(guest_no_mpiexec SILENT COMMAND $<TARGET_FILE:test_guest> no_mpi_init)
# glibc counts the freed blocks in its cache as still in use.
lsdae_add_run(guest_many_solves RANKS 2 SILENT
  COMMAND ${CMAKE_COMMAND} -E env GLIBC_TUNABLES=glibc.malloc.tcache_count=0 $<TARGET_FILE:test_guest> many_solves)

# PETSc writes its log as it ends.
lsdae_add_run(guest_petsc_ends_with_mpi RANKS 1
  COMMAND ${CMAKE_COMMAND} -E env PETSC_OPTIONS=-log_view $<TARGET_FILE:test_guest> only_mpi)
set_tests_properties(guest_petsc_ends_with_mpi_on_1 PROPERTIES PASS_REGULAR_EXPRESSION "PETSc Performance Summary")
