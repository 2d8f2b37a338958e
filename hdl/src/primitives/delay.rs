//! A chain of registers.

use super::signal::Register;
use super::*;

/// `late` is `now` some clocks ago. With `RESET`, reset clears the whole chain.
#[derive(LogicBlock, Default)]
pub(crate) struct Delay<T: Synth, const RESET: bool = false> {
    pub(crate) now: Signal<In, T>,
    pub(crate) late: Signal<Out, T>,
    stages: Vec<Register<T, RESET>>,
}

impl<T: Synth, const RESET: bool> Delay<T, RESET> {
    pub(crate) fn new(width: usize, clocks: usize) -> Self {
        Self {
            now: bus(width),
            late: bus(width),
            stages: (0..clocks).map(|_| Register::sized(width)).collect(),
        }
    }
}

impl<T: Synth, const RESET: bool> Logic for Delay<T, RESET> {
    #[hdl_gen]
    fn update(&mut self) {
        self.late.next = self.now.val();
        for i in 0..self.stages.len() {
            self.stages[i].next = self.late.val();
            self.late.next = self.stages[i].val();
        }
    }
}
