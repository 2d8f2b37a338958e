//! The bare `or-bits` core against its model.

mod suite;

use fanocore::CoreKind;
use fanocore_sim::Stimulus;
use fanocore_testkit::{noise, sparse};
use suite::Bench;

fn or_bits(lanes: usize) -> Bench {
    Bench::new(&suite::core(CoreKind::OrBits, |options| {
        options.lanes = lanes
    }))
}

/// Blocks of each kind of length whose packed form is a little under, at and over their own size.
fn near_ties() -> Vec<Vec<u8>> {
    let block = |length: usize, zeros: usize, spread: bool| {
        let mut block = vec![0xa5; length];
        let stride = if spread { length / zeros.max(1) } else { 1 };
        (0..zeros).for_each(|n| block[n * stride] = 0);
        block
    };
    let cases = [
        (512, 60..80),
        (511, 60..80),
        (100, 10..20),
        (9, 0..9),
        (2, 0..3),
    ];
    let sizes = cases
        .into_iter()
        .flat_map(|(length, zeros)| zeros.map(move |z| (length, z)));
    sizes
        .flat_map(|(n, zeros)| [block(n, zeros, false), block(n, zeros, true)])
        .collect()
}

#[test]
fn one_lane_keeps_the_rate_on_any_data() {
    let bench = or_bits(1);
    bench.stream_suite();
    bench.calgary();
    bench.check(&Stimulus::new(near_ties()));
    let barely_packed = (0..200_000).map(|n| u8::from(n % 6 != 0)).collect();
    for data in [noise(200_000, 1), sparse(200_000, 1), barely_packed] {
        let (rate, _) = bench.rate(&data);
        assert!(rate >= 0.98, "{rate}");
    }
}

#[test]
fn wider_stages_give_the_same_bytes() {
    for lanes in [2, 8] {
        let bench = or_bits(lanes);
        bench.stream_suite();
        bench.check(&Stimulus::new(near_ties()));
    }
}
