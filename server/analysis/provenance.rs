//! Why a token is in a set.
