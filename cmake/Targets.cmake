# The compiler settings of our own targets. They are private, so none reaches a host project.
function(lsdae_configure target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF C_STANDARD 99 C_EXTENSIONS OFF
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
  endif()
  if(LSDAE_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(LSDAE_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -g1)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
endfunction()

# One folder of src, which sees the folders in USES. Its objects go into the shared library, and into the
# archive lsdae_<name>, through which tests reach what the shared library hides.
function(lsdae_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES;PUBLIC;PRIVATE")
  set(objects lsdae_${name}_objects)
  add_library(${objects} OBJECT ${arg_SOURCES})
  lsdae_configure(${objects})
  set_target_properties(${objects} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${objects} PUBLIC ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  list(TRANSFORM arg_USES PREPEND lsdae_ OUTPUT_VARIABLE used_archives)
  list(TRANSFORM used_archives APPEND _objects OUTPUT_VARIABLE used_objects)
  target_link_libraries(${objects} PUBLIC fmt::fmt ${used_objects} ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  set_property(GLOBAL APPEND PROPERTY LSDAE_LAYERS ${objects})

  if(LSDAE_BUILD_TESTS)
    add_library(lsdae_${name} STATIC)
    target_link_libraries(lsdae_${name} PUBLIC ${objects} ${used_archives})
  endif()
endfunction()
