lsdae_add_layer(expression
  SOURCES derivative.cpp graph.cpp hints.cpp interpreter.cpp linear_form.cpp parser.cpp program.cpp taylor.cpp
  USES support
  PRIVATE taocpp::pegtl)
