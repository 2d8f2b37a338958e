//! Verilator co-simulation of the fanocore cores against the golden model.
