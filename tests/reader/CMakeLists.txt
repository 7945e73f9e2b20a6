lsdae_add_tests(reader
  SOURCES file_form_test.cpp file_meaning_test.cpp file_refusal_test.cpp
  LINK lsdae_reader)
