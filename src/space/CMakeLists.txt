lsdae_add_layer(space
  SOURCES chain.cpp comparison.cpp constraints.cpp errors.cpp euclidean_projector.cpp evaluation.cpp
    inner_product.cpp local_evaluator.cpp mesh.cpp nested_errors.cpp norm_projector.cpp norms.cpp
    projection.cpp representation.cpp representation_norms.cpp solution.cpp solution_curve.cpp space.cpp
  USES parallel polynomial problem)
