lsdae_add_layer(expression
  SOURCES derivative.cpp features.cpp graph.cpp hints.cpp interpreter.cpp linear_form.cpp parser.cpp probe.cpp
    program.cpp range.cpp singularities.cpp switches.cpp taylor.cpp zeros.cpp
  USES support
  PRIVATE taocpp::pegtl)
