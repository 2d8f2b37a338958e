//! Fast paths, each held equal to the plain model.
