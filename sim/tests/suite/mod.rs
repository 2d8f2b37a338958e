//! The stream tests that every core must pass. A core's test file says `mod suite;` and calls
//! `Bench::new(&core).stream_suite()`, then adds what is special to that core.
//!
//! To see a failure's waveform, run that test alone with `FANOCORE_VCD=file.vcd`.

// Each test file compiles its own copy and uses a part of it.
#![allow(dead_code)]

mod emitted;
mod keeps;
mod mutant;

#[allow(unused_imports)]
pub use emitted::check_file;

use fanocore::{Coding, Core, CoreKind, CoreOptions, Format, Histogram, Table, TrainOptions};
use fanocore::{MatchTrainer, Search};
use fanocore_sim::{Design, Error, Run, Simulator, Stimulus, round_trip};
use fanocore_testkit::{corpus_files, fibonacci, noise, skewed, sparse};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// The core of this kind with the options that `set` sets.
pub fn core(kind: CoreKind, set: impl FnOnce(&mut CoreOptions)) -> Core {
    let mut options = CoreOptions::default();
    set(&mut options);
    Core::new(kind, options).unwrap_or_else(|cause| panic!("{cause}"))
}

/// A Huffman table for `skewed` data, with a code for every byte and lengths up to 15.
pub fn text_table() -> Table {
    Table::train(Coding::Huffman, &skewed(50_000, 1))
}

/// Tables of both codings, exact or not, at any length limit, for data of any shape.
pub fn tables() -> impl Strategy<Value = Table> {
    let choices = (data(3000), any::<[bool; 2]>(), 9..=Table::MAX_LENGTH);
    choices.prop_map(|(sample, [huffman, exact], max_length)| {
        let mut options = TrainOptions::default();
        options.coding = [Coding::ShannonFano, Coding::Huffman][usize::from(huffman)];
        (options.exact, options.max_length) = (exact && !sample.is_empty(), max_length);
        Table::from_histogram(&Histogram::of(&sample), &options).unwrap()
    })
}

/// Up to `most` bytes, often very few, of any shape.
pub fn data(most: usize) -> impl Strategy<Value = Vec<u8>> {
    let length = prop_oneof![0..=40usize, 0..=most];
    (0..4u8, length, any::<u64>()).prop_map(|(shape, length, seed)| match shape {
        0 => noise(length, seed),
        1 => skewed(length, seed),
        2 => sparse(length, seed),
        _ => vec![seed as u8; length],
    })
}

/// Checks `property` on the same `cases` values of `strategy` every time.
pub fn for_all<S: Strategy>(
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> Result<(), Error>,
) -> Result<(), String> {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 40,
        ..Config::default()
    };
    let test = |value| property(value).map_err(|cause| TestCaseError::fail(cause.to_string()));
    (TestRunner::new(config).run(&strategy, test)).map_err(|cause| format!("{cause:.2000}"))
}

/// One of the awkward ways to time a stream, chosen by `seed`; seed 0 is full rate.
pub fn timed(packets: &[Vec<u8>], seed: u64) -> Stimulus {
    const STALLS: [(u8, u8); TIMINGS as usize] = [
        (0, 0),
        (50, 50),
        (0, 95),
        (95, 0),
        (0, 50),
        (20, 10),
        (95, 95),
    ];
    let (input, output) = STALLS[(seed % TIMINGS) as usize];
    let mut stimulus = Stimulus::new(packets).seed(seed).stalls(input, output);
    stimulus.empty_last_beat = seed % 2 == 1;
    stimulus.bursts = seed % 3 == 1;
    stimulus.sink_waits = seed % 5 == 2;
    stimulus.lockstep = seed % 11 == 5;
    stimulus
}

/// Seeds of [`timed`] below this cover every pair of stall rates and every quirk.
pub const TIMINGS: u64 = 7;

/// A simulated design, and the core whose model it must match.
pub struct Bench {
    pub core: Core,
    pub simulator: Simulator,
    /// For a decompressor, the compressors that take turns to write its input.
    pub writers: Vec<Core>,
    /// `make mutate` is at work on another core, so a test of several may pass this one over.
    pub is_spared: bool,
}

impl Bench {
    /// The core's own Verilog.
    pub fn new(core: &Core) -> Self {
        let design = Design::of(core).unwrap();
        Self {
            is_spared: mutant::spares(&design),
            ..Self::with_design(core, &mutant::substitute(design))
        }
    }

    /// Other Verilog that should behave as the core does, such as a netlist.
    pub fn with_design(core: &Core, design: &Design) -> Self {
        let simulator = match std::env::var_os("FANOCORE_VCD") {
            Some(vcd) => Simulator::with_vcd(design, vcd.as_ref()),
            None => Simulator::new(design),
        };
        Self {
            core: core.clone(),
            simulator: simulator.unwrap_or_else(|cause| panic!("{cause}")),
            writers: writers(core),
            is_spared: false,
        }
    }

    /// Runs the stimulus against the model; panics at any fault.
    #[track_caller]
    pub fn check(&self, stimulus: &Stimulus) -> Run {
        match self.simulator.check(&self.core, stimulus) {
            Ok(run) => run,
            Err(cause) => panic!("{cause}\n  {}", describe(stimulus)),
        }
    }

    /// Uncompressed bytes a clock for one packet at full rate, and the size of the answer.
    /// A decompressor gets the packet from its first writer.
    pub fn rate(&self, plain: &[u8]) -> (f64, usize) {
        let run = self.check(&Stimulus::new(self.inputs(&[plain.to_vec()])));
        let rate = plain.len() as f64 / run.clocks() as f64;
        (rate, run.answers[0].bytes.len())
    }

    /// Everything but the corpus: the emitted file, then [`Bench::streams`]. Panics at any fault.
    pub fn stream_suite(&self) {
        if !mutant::under_way() {
            check_file(&self.core);
        }
        self.streams().unwrap_or_else(|cause| panic!("{cause}"));
    }

    /// Every stream test on generated data; stops at the first fault.
    pub fn streams(&self) -> Result<(), String> {
        self.edge_cases()?;
        self.boundaries()?;
        self.sums_at_the_modulus()?;
        self.resets()?;
        self.bad_input()?;
        self.null_beats()?;
        self.misshapen_beats()?;
        self.random(24)
    }

    /// Each Calgary file as a packet, at full rate. Panics at any fault.
    pub fn calgary(&self) {
        let files = corpus_files("calgary").into_iter();
        let files: Vec<_> = files.map(|(_, bytes)| bytes).collect();
        self.check(&Stimulus::new(self.inputs(&files)));
    }

    /// Empty and tiny packets and the extremes of data, back to back, with every timing.
    pub fn edge_cases(&self) -> Result<(), String> {
        let (shortest, longest) = self.extreme_bytes();
        let mut plain = vec![
            vec![],
            vec![],
            vec![b'a'],
            vec![0],
            vec![shortest; 1500],
            vec![],
            vec![longest; 1500],
            vec![0; 1100],
            vec![0xff; 600],
            (0..=255).collect(),
            fibonacci(16, 1),
            noise(1300, 2),
            sparse(3000, 3),
            skewed(2000, 4),
        ];
        let up_to_two_beats = 1..=2 * self.core.output_bytes() + 9;
        // Gaps long enough to empty an OR-bits group at every level, once they are coded.
        let bursts = (0..60).map(|n| [vec![shortest; 37 * n % 900], noise(1 + n % 9, 5)].concat());
        plain.push(bursts.flatten().collect());
        plain.extend(up_to_two_beats.map(|length| skewed(length, length as u64)));
        let packets = self.inputs(&plain);
        (0..TIMINGS).try_for_each(|seed| self.case("edge cases", &timed(&packets, seed)))?;
        // Deep enough that the best tree needs the length limit.
        let deepest = self.inputs(&[fibonacci(19, 5)]);
        self.case("Fibonacci counts", &Stimulus::new(deepest))
    }

    /// Lengths around the ends of OR-bits blocks and of frames.
    pub fn boundaries(&self) -> Result<(), String> {
        let lanes = self.core.lanes();
        let around = |end: usize| {
            let mut lengths = vec![end - lanes, end - 1, end, end + 1, end + lanes];
            lengths.dedup();
            lengths
        };
        let shapes = [skewed, sparse, noise].into_iter().cycle();
        let fill = |lengths: Vec<usize>| -> Vec<Vec<u8>> {
            let packets = lengths.into_iter().zip(shapes.clone());
            self.inputs(&packets.map(|(n, f)| f(n, n as u64)).collect::<Vec<_>>())
        };
        let mut packets = fill([64, 256, 512, 1024].into_iter().flat_map(around).collect());
        if self.core.options().or_bits && self.core.kind() != CoreKind::OrBits {
            // The stage sees coded bytes, so only a sweep is sure to end on each side of a block.
            let sweep = (0..720).map(|length| skewed(length + 300, 6));
            let sweep = self.inputs(&sweep.collect::<Vec<_>>());
            self.case("OR-bits blocks", &Stimulus::new(sweep))?;
            self.case("OR-bits ties", &Stimulus::new(self.near_ties()))?;
        }
        for seed in [0, 1, 4] {
            self.case("block boundaries", &timed(&packets, seed))?;
        }
        if matches!(self.core.kind(), CoreKind::Encoder | CoreKind::OrBits) {
            return Ok(());
        }
        let block = self.writers.first().unwrap_or(&self.core).block();
        packets = fill([around(block), vec![2 * block, 2 * block + 1]].concat());
        self.case("frame boundaries", &timed(&packets, 0))?;
        self.case("frame boundaries", &timed(&packets, 5))?;
        // The empty frame that follows a full one must not wait for another packet.
        self.case("a lone full frame", &Stimulus::new(fill(vec![block])))
    }

    /// Text with more and more of the byte whose code is zeros, until packing its blocks pays.
    fn near_ties(&self) -> Vec<Vec<u8>> {
        let (commonest, _) = self.extreme_bytes();
        let packet =
            |length: usize, run: usize| [skewed(length, run as u64), vec![commonest; run]].concat();
        let sweep = |length: usize| (0..40 + length / 3).map(move |run| packet(length, run));
        self.inputs(
            &[0, 60, 200, 700]
                .into_iter()
                .flat_map(sweep)
                .collect::<Vec<_>>(),
        )
    }

    /// Packets that leave each of Adler-32's sums at every value from just under its modulus to
    /// just over 16 bits, where only the last reduction makes it right.
    fn sums_at_the_modulus(&self) -> Result<(), String> {
        if self.core.options().format != Format::Zlib {
            return Ok(());
        }
        let first = |n: usize| [vec![255; 256], vec![1; n - 1]].concat();
        let second = |n: usize| [vec![0; n], vec![255], vec![0; 254]].concat();
        let packets = (65_519..65_539).flat_map(|sum| [first, second].map(|to| to(sum - 65_280)));
        let packets = self.inputs(&Vec::from_iter(packets));
        self.case("sums at the modulus", &Stimulus::new(packets))
    }

    /// One clock of reset at moments all through a packet, from many power-up states.
    pub fn resets(&self) -> Result<(), String> {
        let cut = self.inputs(&[skewed(1200, 7), sparse(300, 8)]);
        let after = self.inputs(&[skewed(70, 9), vec![], sparse(600, 10)]);
        let whole = self.simulator.run(&Stimulus::new(&cut));
        let whole = whole.map_err(|cause| format!("resets: {cause}"))?.clocks();
        let moments = (0..12).chain((1..=20).map(|part| whole * part / 20));
        moments.zip(0..).try_for_each(|(clock, seed)| {
            // Every other time the output is all but blocked, so that the buffers are full.
            let earlier = Stimulus::new(&cut).stalls(0, [0, 90][seed as usize % 2]);
            let stimulus = Stimulus::new(&after).seed(seed);
            self.case("resets", &stimulus.after_reset(earlier, clock))
        })
    }

    /// Input that the model refuses raises `error`, spares other packets, and reset clears it.
    pub fn bad_input(&self) -> Result<(), String> {
        let good = self.inputs(&[skewed(200, 11)]).remove(0);
        let bad: Vec<Vec<u8>> = match self.core.kind() {
            CoreKind::Decompressor => vec![noise(50, 12), good[..good.len() / 2].to_vec(), vec![]],
            _ => (0..=255)
                .filter(|&byte| !has_code(&self.core, byte))
                .take(1)
                .flat_map(|byte| [vec![byte], [&good[..77], &[byte], &good[77..]].concat()])
                .collect(),
        };
        bad.into_iter().zip(0..).try_for_each(|(bad, seed)| {
            let stimulus = timed(&[good.clone(), bad.clone(), good.clone()], seed);
            self.case("bad input", &stimulus)?;
            let cleared = Stimulus::new([&good]).after_reset(Stimulus::new([bad]), 3000);
            self.case("reset after bad input", &cleared)
        })
    }

    /// Seeded random packets with random stalls.
    pub fn random(&self, cases: u32) -> Result<(), String> {
        let packets = prop::collection::vec(data(2500), 1..5);
        let strategy = (packets, any::<u64>(), 0..=95u8, 0..=95u8);
        for_all(cases, strategy, |(plain, seed, input, output)| {
            let stimulus = timed(&self.inputs(&plain), seed).stalls(input, output);
            self.simulator.check(&self.core, &stimulus).map(drop)
        })
    }

    /// Valid input made from `plain`: bytes without a code are replaced, and for a decompressor
    /// the result is compressed.
    pub fn inputs(&self, plain: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let mut writers = self.writers.iter().cycle();
        let input = |packet: &Vec<u8>| match writers.next() {
            Some(writer) => writer.model(&codable(writer, packet)).unwrap(),
            None => codable(&self.core, packet),
        };
        plain.iter().map(input).collect()
    }

    fn case(&self, name: &str, stimulus: &Stimulus) -> Result<(), String> {
        let fault = |cause: Error| format!("{name}: {cause}\n  {}", describe(stimulus));
        let run = self.simulator.check(&self.core, stimulus);
        let run = run.map_err(fault)?;
        for (answer, packet) in run.answers.iter().zip(&stimulus.packets) {
            if packet.iter().all(|&byte| has_code(&self.core, byte)) {
                round_trip(&self.core, packet, &answer.bytes).map_err(fault)?;
            }
        }
        Ok(())
    }

    /// The bytes with the shortest and the longest code.
    fn extreme_bytes(&self) -> (u8, u8) {
        let coder = self.writers.first().unwrap_or(&self.core);
        let table = coder.options().table.clone().unwrap_or_else(text_table);
        let length = |byte: &u8| table.lengths()[usize::from(*byte)];
        let coded = (0..=255).filter(|byte| length(byte) > 0);
        let extremes = (coded.clone().min_by_key(length), coded.max_by_key(length));
        (extremes.0.unwrap_or(0), extremes.1.unwrap_or(0))
    }
}

fn has_code(core: &Core, byte: u8) -> bool {
    // An audio table codes residuals, not bytes.
    let codes_bytes = matches!(core.kind(), CoreKind::Encoder | CoreKind::Compressor);
    let table = core.options().table.as_ref().filter(|_| codes_bytes);
    table.is_none_or(|table| table.lengths()[usize::from(byte)] > 0)
}

fn codable(core: &Core, packet: &[u8]) -> Vec<u8> {
    let coded: Vec<u8> = (0..=255).filter(|&byte| has_code(core, byte)).collect();
    let replace = |&byte: &u8| match has_code(core, byte) {
        true => byte,
        false => coded[usize::from(byte) % coded.len()],
    };
    packet.iter().map(replace).collect()
}

fn writers(reader: &Core) -> Vec<Core> {
    if reader.kind() != CoreKind::Decompressor {
        return Vec::new();
    }
    let with_matches = |table: Option<Table>, block| {
        core(CoreKind::Compressor, |options| {
            options.dynamic = table.is_none().then_some(Coding::Huffman);
            (options.table, options.block) = (table, block);
            options.window = reader.options().window.or(Some(32_768));
            (options.format, options.or_bits) = (reader.options().format, reader.options().or_bits);
        })
    };
    if reader.options().format != Format::Fano {
        let mut trainer = MatchTrainer::new(Search::new(32_768, 1, 1).unwrap());
        trainer.add(&skewed(50_000, 1));
        let without_matches = core(CoreKind::Compressor, |options| {
            (options.table, options.format) = (Some(text_table()), reader.options().format);
        });
        return vec![
            with_matches(None, None),
            with_matches(trainer.table(&Default::default()).ok(), None),
            without_matches,
        ];
    }
    let writer = |table: Table, block, or_bits| {
        core(CoreKind::Compressor, |options| {
            options.fingerprint = reader.options().table.is_some();
            options.table = Some(reader.options().table.clone().unwrap_or(table));
            options.or_bits = or_bits && reader.options().or_bits;
            options.block = block;
        })
    };
    let for_zeros = Table::train(Coding::ShannonFano, &sparse(9000, 1));
    let mut writers = vec![
        writer(text_table(), None, true),
        writer(for_zeros, Some(1024), true),
        writer(text_table(), Some(256), false),
    ];
    if reader.options().window.is_some() {
        writers.splice(
            ..2,
            [4096, 256].map(|block| with_matches(None, Some(block))),
        );
    }
    writers
}

/// The stimulus with each packet's length in place of its bytes.
fn describe(stimulus: &Stimulus) -> String {
    let lengths: Vec<_> = stimulus.packets.iter().map(Vec::len).take(60).collect();
    let mut timing = stimulus.clone();
    timing.packets.clear();
    timing.keeps.iter_mut().for_each(|keeps| keeps.truncate(8));
    let reset = timing.before_reset.take().map(|(_, clocks)| clocks);
    let table = timing.table.take().map(|(_, clock)| clock);
    format!("packet lengths {lengths:?}, reset after {reset:?}, table at {table:?}, {timing:?}")
}
