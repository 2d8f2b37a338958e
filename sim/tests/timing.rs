//! The clock counts and worst cases that `docs/cores.md` states for the table-driven cores.

mod suite;

use fanocore::{CoreKind, CoreOptions, Format};
use fanocore_sim::Stimulus;
use fanocore_testkit::noise;
use suite::{Bench, text_table};

fn bench(kind: CoreKind, set: impl FnOnce(&mut CoreOptions)) -> Bench {
    Bench::new(&suite::core(kind, |options| {
        options.table = (kind != CoreKind::OrBits).then(text_table);
        set(options);
    }))
}

/// For the first of two such packets: the clocks of the datasheet's columns, then the answer's size.
fn timing(bench: &Bench, packet: &[u8]) -> [u64; 5] {
    let run = bench.check(&Stimulus::new([packet, packet]));
    let (first, second) = (&run.answers[0], &run.answers[1]);
    [
        first.first_taken - first.offered,
        first.latency(),
        first.drain(),
        second.first_taken - first.last_taken - 1,
        first.bytes.len() as u64,
    ]
}

#[test]
fn the_encoder() {
    let bench = bench(CoreKind::Encoder, |_| {});
    assert_eq!(timing(&bench, b"aaaa"), [2, 15, 11, 1, 2]);
    let (rate, size) = bench.rate(&[0; 80_000]);
    assert_eq!(size, 80_000 * 15 / 8);
    assert!(rate > 0.533, "{rate}");
}

#[test]
fn or_bits() {
    let bench = bench(CoreKind::OrBits, |_| {});
    assert_eq!(timing(&bench, b"aaaa"), [1, 23, 26, 7, 6]);
    let clocks = |blocks: usize| {
        let run = bench.check(&Stimulus::new([noise(512 * blocks, 1)]));
        assert_eq!(run.answers[0].bytes.len(), 513 * blocks + 2);
        assert_eq!(run.answers[0].latency(), 532);
        run.clocks()
    };
    assert_eq!(clocks(11) - clocks(10), 519);
}

#[test]
fn the_compressor() {
    let check = |set: fn(&mut CoreOptions), expected| {
        let bench = bench(CoreKind::Compressor, set);
        assert_eq!(timing(&bench, &[b'a'; 2000]), expected);
    };
    check(|_| {}, [91, 12, 19, 99, 894]);
    check(|options| options.fingerprint = true, [12, 12, 20, 20, 769]);
    check(
        |options| options.format = Format::Gzip,
        [112, 12, 23, 118, 909],
    );
    check(|options| options.or_bits = true, [78, 40, 56, 86, 172]);
    check(|options| options.lanes = 4, [78, 27, 30, 87, 894]);
}
