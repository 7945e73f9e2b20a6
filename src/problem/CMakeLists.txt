lsdae_add_layer(problem
  SOURCES matrix_function.cpp validate.cpp
    file/decode.cpp file/document.cpp file/file_messages.cpp file/file_text.cpp file/first_order.cpp
    file/formula_source.cpp file/load.cpp file/model.cpp file/problem_file.cpp file/regularity.cpp
  USES support expression
  PRIVATE tomlplusplus::tomlplusplus)
