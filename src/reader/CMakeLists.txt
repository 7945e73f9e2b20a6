lsdae_add_layer(reader
  SOURCES decode.cpp document.cpp file_messages.cpp file_text.cpp first_order.cpp formula_residual.cpp
    formula_source.cpp load.cpp model.cpp nonlinear_form.cpp problem_file.cpp regularity.cpp shared_problem.cpp
  USES expression parallel problem
  PRIVATE tomlplusplus::tomlplusplus)
