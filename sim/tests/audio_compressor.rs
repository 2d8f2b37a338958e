//! The `audio-compressor` core against its model.

mod suite;

use fanocore::audio::PcmTrainer;
use fanocore::{Coding, Core, CoreKind, CoreOptions, Pcm, Table, TrainOptions, decompress};
use fanocore_sim::Stimulus;
use fanocore_testkit::signals::Signal;
use fanocore_testkit::{corpus_files, noise};
use suite::{Bench, TIMINGS, timed};

fn core(bits: u8, channels: u8, set: impl FnOnce(&mut CoreOptions)) -> Core {
    suite::core(CoreKind::AudioCompressor, |options| {
        (options.pcm.bits, options.pcm.channels) = (bits, channels);
        set(options);
    })
}

fn trained(pcm: &[u8], coding: Coding, exact: bool) -> Table {
    let mut trainer = PcmTrainer::new(Pcm::default()).unwrap();
    trainer.push(pcm).unwrap();
    trainer.end_recording().unwrap();
    let mut options = TrainOptions::default();
    (options.coding, options.exact) = (coding, exact);
    trainer.table(&options).unwrap()
}

/// Signals that reach every weight, shift and escape, and packets that end at every byte of a
/// sample frame, with every timing.
fn check_signals(bench: &Bench) {
    let Pcm { bits, channels, .. } = bench.core.options().pcm;
    let (bits, channels) = (usize::from(bits), usize::from(channels));
    let hiss = noise(6000, 1);
    let hiss = |n: usize, c: usize| f64::from(hiss[2 * n + c]) / 128.0 - 1.0;
    let signals = [
        Signal::music(3000, channels, 1),
        Signal::square(400, channels, 1),
        Signal::square(400, channels, 2),
        Signal::square(600, channels, 97),
        Signal::new(400, channels, |_, _| 0.0),
        // From below one step to full scale.
        Signal::new(2600, channels, |n, c| {
            hiss(n, c) * (n as f64 / 100.0 - 26.0).exp2()
        }),
        // Channels alike, then opposed, at a pitch that takes the weights to each end.
        Signal::new(1500, channels, |n, c| {
            let (pitch, gain) = if n < 700 { (0.02, 1.0) } else { (3.0, -1.0) };
            0.2 * (pitch * n as f64).sin() * [1.0, gain][c]
        }),
        // Clicks of every size, out of silence.
        Signal::new(2500, channels, |n, _| match n % 100 {
            99 => (-((n / 100) as f64)).exp2(),
            _ => 0.0,
        }),
    ];
    let mut packets = signals.map(|signal| signal.pcm(bits)).to_vec();
    packets.push(noise(3000, 2));
    let cuts = (0..=7)
        .chain(90..=96)
        .map(|length| packets[0][..length].to_vec());
    packets.extend(cuts.collect::<Vec<_>>());
    for seed in 0..TIMINGS {
        let run = bench.check(&timed(&packets, seed));
        for (answer, packet) in run.answers.iter().zip(&packets) {
            assert!(decompress(&answer.bytes, None).unwrap() == *packet);
        }
    }
}

fn check_format(bits: u8, channels: u8, block: Option<usize>) -> Bench {
    let bench = Bench::new(&core(bits, channels, |options| options.block = block));
    bench.stream_suite();
    check_signals(&bench);
    bench
}

#[test]
fn stereo_16() {
    let bench = check_format(16, 2, None);
    let (rate, _) = bench.rate(&Signal::music(50_000, 2, 1).pcm(16));
    assert!(4.0 / rate < 4.02, "{} clocks a frame of music", 4.0 / rate);
    let (rate, size) = bench.rate(&noise(200_000, 1));
    assert!(4.0 / rate < 4.2, "{} clocks a frame of noise", 4.0 / rate);
    assert!(size < 210_000);
    let (_, size) = bench.rate(&[0; 160_000]);
    assert!(size < 11_000, "silence takes about a bit a sample");

    let files = corpus_files("audio").into_iter();
    for (name, file) in files.filter(|(name, _)| name.contains("stereo16")) {
        let (rate, _) = bench.rate(&file[44..]);
        assert!(4.0 / rate < 4.02, "{name}: {rate} bytes a clock");
    }
}

#[test]
fn mono_16() {
    check_format(16, 1, Some(256));
}

#[test]
fn stereo_24() {
    let bench = check_format(24, 2, None);
    let (rate, _) = bench.rate(&Signal::music(50_000, 2, 1).pcm(24));
    assert!(6.0 / rate < 6.03, "{} clocks a frame", 6.0 / rate);
}

#[test]
fn mono_24() {
    check_format(24, 1, Some(3000));
}

#[test]
fn a_trained_table_and_a_wide_output() {
    let table = trained(&noise(9000, 1), Coding::ShannonFano, false);
    let bench = Bench::new(&core(16, 2, |options| {
        options.table = Some(table);
        options.output_bytes = Some(2);
    }));
    bench.stream_suite();
    check_signals(&bench);
    let (rate, _) = bench.rate(&noise(200_000, 1));
    assert!(rate > 0.995, "{rate} bytes a clock");
}

#[test]
fn a_symbol_with_no_code_raises_error() {
    let (silence, loud) = (vec![0; 1001], noise(1000, 1));
    let table = trained(&silence, Coding::Huffman, true);
    let bench = Bench::new(&core(16, 2, |options| options.table = Some(table)));
    assert!(bench.core.model(&loud).is_err());
    assert_eq!(bench.check(&Stimulus::new([&silence])).error_at, None);
    let run = bench.check(&Stimulus::new([&silence, &loud, &silence]));
    assert!(run.error_at.is_some());
}
