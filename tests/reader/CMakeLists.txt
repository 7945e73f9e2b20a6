lsdae_add_tests(reader
  SOURCES allocations.cpp csv_test.cpp file_digits_test.cpp file_form_test.cpp file_meaning_test.cpp file_refusal_test.cpp
    language_test.cpp nonlinear_test.cpp
  LINK lsdae_reader)
