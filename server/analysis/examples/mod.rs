//! Inputs that show a conflict.
