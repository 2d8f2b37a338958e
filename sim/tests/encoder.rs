//! The bare `encoder` core against its model.

mod suite;

use fanocore::{Coding, Core, CoreKind, Histogram, Table, TrainOptions};
use fanocore_sim::Stimulus;
use fanocore_testkit::{corpus_file, skewed};
use suite::{Bench, text_table};

fn encoder(table: Table, lanes: usize, output_bytes: usize) -> Core {
    suite::core(CoreKind::Encoder, |options| {
        options.table = Some(table);
        options.lanes = lanes;
        options.output_bytes = Some(output_bytes);
    })
}

#[test]
fn one_lane_codes_a_byte_a_clock() {
    let bench = Bench::new(&encoder(text_table(), 1, 1));
    bench.stream_suite();
    bench.calgary();
    let run = bench.check(&Stimulus::new([skewed(10_000, 2)]));
    let answer = &run.answers[0];
    assert_eq!(answer.last_taken - answer.first_taken, 9_999);
    let run = bench.check(&Stimulus::new([b"a"]));
    assert_eq!(run.answers[0].drain(), 10);
}

#[test]
fn book1_goes_at_full_rate() {
    let Some(book1) = corpus_file("calgary/book1") else {
        return;
    };
    let core = encoder(Table::train(Coding::Huffman, &book1), 1, 1);
    let (rate, _) = Bench::new(&core).rate(&book1);
    assert!(rate > 0.999, "{rate}");
}

#[test]
fn an_exact_table_of_short_codes_on_eight_lanes() {
    let mut options = TrainOptions::default();
    (options.exact, options.max_length) = (true, 7);
    let table = Table::from_histogram(&Histogram::of(&skewed(5000, 1)), &options).unwrap();
    Bench::new(&encoder(table, 8, 8)).stream_suite();
}

#[test]
fn a_double_width_output_keeps_the_rate_on_the_longest_codes() {
    let table = text_table();
    assert_eq!(table.lengths()[0], 15);
    let bench = Bench::new(&encoder(table, 2, 4));
    bench.stream_suite();
    let run = bench.check(&Stimulus::new([[0; 10_000]]));
    let answer = &run.answers[0];
    assert_eq!(answer.last_taken - answer.first_taken, 4_999);
}
