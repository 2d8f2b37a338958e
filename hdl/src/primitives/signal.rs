//! Signals whose width is chosen at run time, and registers.

use num_bigint::BigUint;
use rust_hdl_core::prelude::*;

/// The width of [`Word`]: enough for 16 longest codes shifted across a 256-bit word.
pub(crate) const WORD: usize = 512;

/// The type of a value whose width is given when its stage is built.
pub(crate) type Word = Bits<WORD>;

/// What a signal is, beyond its direction.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) enum Role {
    #[default]
    Wire,
    Register,
    /// A register that takes this value at reset.
    Reset(BigUint),
    Invariant,
}

/// What this module's constructors have said of a signal.
#[derive(Default)]
pub(crate) struct Declaration {
    pub(crate) width: Option<usize>,
    pub(crate) role: Role,
    pub(crate) zero_at_power_up: bool,
    pub(crate) is_boundary: bool,
}

// The emitter sees a signal only as an `Atom`, whose one open-ended property is its constraints.
fn declare<D: Direction, T: Synth>(signal: &mut Signal<D, T>, note: String) {
    let constraint = Constraint::Custom(note);
    signal.add_constraint(PinConstraint {
        index: 0,
        constraint,
    });
}

pub(crate) fn declaration(atom: &dyn Atom) -> Declaration {
    let mut found = Declaration::default();
    for pin in atom.constraints() {
        let Constraint::Custom(note) = pin.constraint else {
            continue;
        };
        match note.split_once(' ').unwrap_or((&note, "")) {
            ("width", bits) => found.width = bits.parse().ok(),
            ("reset", value) => found.role = Role::Reset(value.parse().unwrap_or_default()),
            ("register", _) => found.role = Role::Register,
            ("invariant", _) => found.role = Role::Invariant,
            ("power-up", _) => found.zero_at_power_up = true,
            ("boundary", _) => found.is_boundary = true,
            _ => {}
        }
    }
    found
}

/// A signal of `width` bits. One of no bits reads as zero, and as a port it is left out.
pub(crate) fn bus<D: Direction, T: Synth>(width: usize) -> Signal<D, T> {
    assert!(
        width <= T::BITS,
        "{width} bits do not fit the signal's type"
    );
    let mut signal = Signal::default();
    declare(&mut signal, format!("width {width}"));
    signal
}

/// Gives a wrapper the `Block` behaviour of the one signal that `$atom` makes from it.
macro_rules! stands_for_signal {
    ([$($generics:tt)*] $type:ty, $atom:expr) => {
        impl<$($generics)*> Logic for $type {
            fn update(&mut self) {}
        }

        impl<$($generics)*> Block for $type {
            fn connect_all(&mut self) {}
            fn update_all(&mut self) {}
            fn has_changed(&self) -> bool {
                false
            }
            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                let atom: fn(&Self) -> _ = $atom;
                probe.visit_atom(name, &atom(self));
            }
        }
    };
}

/// A register on the core's clock: `val()` is what it holds, and `next` what it takes at the edge.
#[derive(Default)]
pub(crate) struct Register<T: Synth, const RESET: bool> {
    pub(crate) next: T,
    width: Option<usize>,
    reset_value: usize,
    zero_at_power_up: bool,
}

/// A register for data, which reset leaves alone.
pub(crate) type Reg<T> = Register<T, false>;

/// A register for control state, which reset clears.
pub(crate) type Control<T> = Register<T, true>;

impl<T: Synth, const RESET: bool> Register<T, RESET> {
    pub(crate) fn sized(width: usize) -> Self {
        Self {
            width: Some(width),
            ..Self::default()
        }
    }

    pub(crate) fn val(&self) -> T {
        self.next
    }

    /// Makes it zero when the FPGA is configured, for what must not act before the first reset.
    pub(crate) fn zero_at_power_up(mut self) -> Self {
        self.zero_at_power_up = true;
        self
    }

    fn signal(&self) -> Signal<Local, T> {
        let mut signal = self.width.map_or_else(Signal::default, bus);
        match RESET {
            true => declare(&mut signal, format!("reset {}", self.reset_value)),
            false => declare(&mut signal, "register".into()),
        }
        if self.zero_at_power_up {
            declare(&mut signal, "power-up".into());
        }
        signal
    }
}

impl<T: Synth> Control<T> {
    pub(crate) fn resets_to(mut self, value: usize) -> Self {
        self.reset_value = value;
        self
    }
}

stands_for_signal!([T: Synth, const RESET: bool] Register<T, RESET>, Self::signal);

/// A fact that holds on every clock after reset. Co-simulation checks it and the formal proofs
/// assert it; synthesis drops it. It is true wherever `next` is not assigned.
#[derive(Default)]
pub(crate) struct Invariant {
    pub(crate) next: Bit,
}

stands_for_signal!([] Invariant, |_| {
    let mut signal = Signal::<Local, Bit>::default();
    declare(&mut signal, "invariant".into());
    signal
});

/// If true, synthesis maps the block that has this field on its own. Otherwise it lets any logic grow
/// as deep as the deepest in the core, even if its inputs come late. Yosys may still restructure and
/// deepen a large block, so a path whose depth matters needs a block for each level.
#[derive(Default, Clone, Copy)]
pub(crate) struct Boundary(pub(crate) bool);

stands_for_signal!([] Boundary, |boundary| {
    let mut signal = bus::<Local, Bit>(0);
    if boundary.0 {
        declare(&mut signal, "boundary".into());
    }
    signal
});

/// A constant that `update` can read, which it cannot do with a Rust `const`.
#[derive(Default)]
pub(crate) struct Param<T: Synth>(pub(crate) T);

impl<T: Synth> Param<T> {
    pub(crate) fn val(&self) -> T {
        self.0
    }
}

stands_for_signal!([T: Synth] Param<T>, |param| Constant::new(param.0));

pub(crate) fn param<const N: usize>(value: impl Into<BigUint>) -> Param<Bits<N>> {
    let value = value.into();
    assert!(value.bits() <= N as u64, "{value} does not fit {N} bits");
    Param(value.into())
}

pub(crate) fn flag(value: bool) -> Param<Bit> {
    Param(value)
}
