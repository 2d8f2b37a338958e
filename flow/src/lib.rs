//! Synthesis, place and route of the fanocore cores.
