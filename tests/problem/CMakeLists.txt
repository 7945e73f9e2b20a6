lsdae_add_tests(problem
  SOURCES callback_test.cpp file_form_test.cpp file_meaning_test.cpp file_refusal_test.cpp
  LINK lsdae_problem)
