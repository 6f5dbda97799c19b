//! Lock constraints, reduced to SAT.
