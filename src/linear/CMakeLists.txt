lsdae_add_layer(linear
  SOURCES assembled_kkt.cpp fitted.cpp kkt_operator.cpp kkt_solver.cpp merge_tree.cpp product_matrix.cpp qr_pc.cpp
    refinement.cpp stock_solvers.cpp structured_qr.cpp system.cpp view.cpp
  USES system)
