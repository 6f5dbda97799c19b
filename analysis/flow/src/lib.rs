//! Whole-program facts.
