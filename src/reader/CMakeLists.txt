# Part of the C library on Linux.
find_package(Iconv REQUIRED)

lsdae_add_layer(reader
  SOURCES cells.cpp condition_terms.cpp csv.cpp decode.cpp definitions.cpp document.cpp file_messages.cpp file_text.cpp
    first_order.cpp formula_residual.cpp formula_source.cpp impulse_terms.cpp impulses.cpp interpolation.cpp load.cpp
    model.cpp nonlinear_form.cpp problem_file.cpp regularity.cpp shared_problem.cpp singular_ends.cpp tables.cpp
    descriptor.cpp matrix_market.cpp
  USES expression parallel problem
  PRIVATE Iconv::Iconv tomlplusplus::tomlplusplus)
