//! A logic analyser: header pins in, a compressed capture out of the serial port.
//!
//! ```text
//! probes -> Sampler -> core -> Backlog -> Banner -> Escaper -> Transmitter -> uart_tx
//! uart_rx -> Receiver -> Restart: the host's reset starts a capture, and its end code ends it
//! ```
//!
//! Nothing waits for the host. When the line cannot keep up, the core drops samples and says so.

mod backlog;
mod banner;
mod pll;
mod sampler;

use super::outbound::Escaper;
use super::restart::Restart;
use super::uart::{Receiver, Transmitter};
use super::{Wiring, clocks_per_bit};
use crate::cores::any_core::AnyCore;
use crate::emit::{self, file};
use crate::primitives::*;
use backlog::Backlog;
use banner::Banner;
use fanocore::{Core, Error};
pub use pll::Pll;
use sampler::Sampler;

/// What an analyser is built for, besides its core and its board.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Makes `clock_hz` from the board's oscillator.
    pub pll: Pll,
    /// The one clock.
    pub clock_hz: u32,
    /// Samples a second, fewer than `clock_hz`.
    pub rate: u32,
    /// The rate of the serial line.
    pub baud: u32,
    /// The core's output beats that can wait for the line: a power of two.
    pub backlog_beats: usize,
    /// They wait in the UP5K's SPRAM.
    pub backlog_is_huge: bool,
}

/// The design around `core`, which is free-running. Fails if the clock cannot make the baud rate.
pub fn verilog(core: &Core, wiring: Wiring, settings: Settings) -> Result<String, Error> {
    const INNER: &str = "fanocore_analyser";
    let Settings {
        rate,
        baud,
        clock_hz,
        ..
    } = settings;
    let clocks_per_bit = clocks_per_bit(clock_hz, baud)?;
    let mut module = emit::module(INNER, || {
        Analyser::new(core, wiring, settings, clocks_per_bit)
    });
    module.text += &settings
        .pll
        .around(INNER, &module, wiring.clock_hz, clock_hz);
    let about = format!(
        "A logic analyser: {} probes, {rate} samples a second, from a clock of {clock_hz} Hz.\n\
         It sends at {baud} baud, 8N1, and `fanocore capture` is the other end.\n\
         The top module, {}, holds a PLL and the first of those below.\n",
        8 * core.lanes(),
        super::TOP
    );
    Ok(file::with_header(&about, &module))
}

/// Samples the probes, compresses the samples, and sends them without waiting for the host.
#[derive(LogicBlock, Default)]
struct Analyser {
    /// The PLL's clock is steady.
    locked: Signal<In, Bit>,
    probes: Signal<In, Word>,
    uart_rx: Signal<In, Bit>,
    uart_tx: Signal<Out, Bit>,
    led_ready: Signal<Out, Bit>,
    led_error: Signal<Out, Bit>,
    wifi_gpio0: Signal<Out, Bit>,
    rst: Signal<Local, Bit>,
    /// `locked` is asynchronous, so it passes two flip-flops.
    steady: Delay<Bit>,
    /// Reset reaches every stage, so it has a register of its own.
    resetting: Reg<Bit>,
    /// The reset was the host's, and not that of power-up, whose tag is 0.
    asked: Reg<Bit>,
    receiver: Receiver,
    restart: Restart,
    sampler: Sampler,
    core: AnyCore,
    backlog: Backlog,
    banner: Banner,
    escaper: Escaper,
    transmitter: Transmitter,
    leds_active_low: Param<Bit>,
}

impl Analyser {
    fn new(core: &Core, wiring: Wiring, settings: Settings, clocks_per_bit: usize) -> Self {
        let (lanes, bytes) = (core.lanes(), core.output_bytes());
        Self {
            probes: bus(8 * lanes),
            wifi_gpio0: bus(wiring.has_esp32.into()),
            steady: Delay::new(1, 2),
            receiver: Receiver::new(clocks_per_bit),
            restart: Restart::new(clocks_per_bit, settings.clock_hz),
            sampler: Sampler::new(lanes, settings.rate, settings.clock_hz),
            core: AnyCore::new(core),
            backlog: Backlog::new(
                bytes,
                settings.backlog_beats,
                settings.backlog_is_huge,
                core.target(),
            ),
            banner: Banner::new(bytes, 8 * lanes as u8, settings.rate),
            escaper: Escaper::new(bytes),
            transmitter: Transmitter::new(clocks_per_bit),
            leds_active_low: flag(wiring.leds_active_low),
            ..Self::default()
        }
    }
}

impl Logic for Analyser {
    #[hdl_gen]
    fn update(&mut self) {
        self.steady.now.next = self.locked.val();
        self.receiver.line.next = self.uart_rx.val();
        self.restart.unsteady.next = !self.steady.late.val();
        self.restart.byte.next = self.receiver.byte.val();
        self.restart.valid.next = self.receiver.valid.val();
        self.resetting.next = self.restart.resetting.val();
        self.rst.next = self.resetting.val();
        self.asked.next = self.restart.tag.val().any();

        self.sampler.probes.next = self.probes.val();
        self.sampler.asked.next = self.asked.val();
        self.sampler.stop.next = self.restart.ends.val();
        Source::join(&mut self.sampler.m_axis, &mut self.core.s_axis);
        Source::join(&mut self.core.m_axis, &mut self.backlog.s_axis);
        Source::join(&mut self.backlog.m_axis, &mut self.banner.s_axis);
        self.banner.asked.next = self.asked.val();
        Source::join(&mut self.banner.m_axis, &mut self.escaper.s_axis);

        self.escaper.credits.next = 0.into();
        self.escaper.tag.next = self.restart.tag.val();
        self.escaper.core_error.next = self.core.error.val();
        self.escaper.line_fault.next = false;
        self.transmitter.byte.next = self.escaper.byte.val();
        self.transmitter.valid.next = self.escaper.valid.val();
        self.escaper.ready.next = self.transmitter.ready.val();
        self.uart_tx.next = self.transmitter.line.val();

        self.led_ready.next = !self.sampler.sampling.val() ^ self.leds_active_low.val();
        self.led_error.next = self.core.overflow.val() ^ self.leds_active_low.val();
        self.wifi_gpio0.next = true;
    }
}
