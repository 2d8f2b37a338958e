//! Tables loaded at run time. One build takes any table, so this is also where tables are swept.

mod suite;

use fanocore::{Coding, Core, CoreKind, CoreOptions, Format, Table};
use fanocore_hdl::table_image;
use fanocore_sim::Stimulus;
use fanocore_testkit::{noise, skewed, sparse};
use proptest::prelude::*;
use suite::{Bench, data, tables, text_table, timed};

fn loadable(kind: CoreKind, set: impl FnOnce(&mut CoreOptions)) -> Core {
    suite::core(kind, |options| {
        (options.table, options.table_port) = (Some(text_table()), true);
        set(options);
    })
}

fn with_table(core: &Core, table: Table) -> Core {
    let mut options = core.options().clone();
    options.table = Some(table);
    Core::new(core.kind(), options).unwrap()
}

/// Offers `table` from `clock` on. Packets begun before it is taken must use the built-in table,
/// and the others the new one. Returns how many the former are.
fn load(
    bench: &Bench,
    table: Table,
    mut stimulus: Stimulus,
    clock: u64,
) -> Result<usize, fanocore_sim::Error> {
    let new = with_table(&bench.core, table);
    stimulus.table = Some((table_image(&new).unwrap(), clock));
    let run = bench.simulator.run(&stimulus)?;
    let before = run.packets_before_table();
    let core = |packet| if packet < before { &bench.core } else { &new };
    let packets = stimulus.packets.iter().enumerate();
    let expected: Vec<_> = packets.map(|(n, bytes)| core(n).model(bytes)).collect();
    run.verify(&expected).map(|()| before)
}

/// The table with the longest packed form, and the one that gzip must pad with the most symbols.
fn extreme_tables() -> [Table; 2] {
    let lone_end = std::array::from_fn(|symbol| if symbol == Table::END { 15 } else { 0 });
    let gaps_first = std::array::from_fn(|s| if s % 2 == 1 || s == Table::END { 9 } else { 0 });
    [gaps_first, lone_end].map(|lengths| Table::from_lengths(&lengths).unwrap())
}

fn check_loads(core: &Core) {
    let bench = Bench::new(core);
    bench.stream_suite();
    let other = Table::train(Coding::ShannonFano, &sparse(5000, 1));
    let packets = [
        skewed(60, 1),
        vec![],
        noise(1, 2),
        sparse(90, 3),
        skewed(40, 4),
    ];
    let whole = bench.check(&Stimulus::new(&packets)).clocks();
    let mut splits: Vec<usize> = (0..whole)
        .map(|clock| load(&bench, other.clone(), Stimulus::new(&packets), clock).unwrap())
        .collect();
    splits.dedup();
    assert!(
        splits.len() >= packets.len(),
        "loads fell only at {splits:?}"
    );

    for table in extreme_tables() {
        load(&bench, table, Stimulus::new([&[][..], &[], &[1, 3]]), 0).unwrap();
    }
    let cases = (
        tables(),
        prop::collection::vec(data(1500), 2..5),
        any::<u64>(),
    );
    suite::for_all(60, cases, |(table, packets, seed)| {
        load(&bench, table, timed(&packets, seed), seed % 400).map(drop)
    })
    .unwrap();
}

#[test]
fn an_encoder_changes_table_between_packets() {
    check_loads(&loadable(CoreKind::Encoder, |_| {}));
}

#[test]
fn a_compressor_changes_table_between_packets() {
    check_loads(&loadable(CoreKind::Compressor, |options| {
        (options.or_bits, options.block) = (true, Some(256));
    }));
}

#[test]
fn a_wide_gzip_compressor_changes_table_between_packets() {
    check_loads(&loadable(CoreKind::Compressor, |options| {
        (options.format, options.lanes) = (Format::Gzip, 4);
    }));
}

#[test]
fn a_torn_table_raises_error_until_a_whole_one_is_loaded() {
    let core = loadable(CoreKind::Compressor, |options| options.fingerprint = true);
    let bench = Bench::new(&core);
    let image = table_image(&core).unwrap();
    let packets = [skewed(50, 1), skewed(50, 2)];
    let loading = |image: &[u8]| {
        let mut stimulus = Stimulus::new(&packets);
        stimulus.table = Some((image.to_vec(), 0));
        stimulus
    };
    let fails = |stimulus: &Stimulus| bench.simulator.run(stimulus).unwrap().error_at.is_some();
    assert!(!fails(&loading(&image)));
    assert!(fails(&loading(&image[..image.len() - 1])));
    assert!(fails(&loading(&image[..image.len() - 3])));
    assert!(fails(&loading(&[&image[..], &image[..]].concat())));
    assert!(fails(
        &Stimulus::new(&packets).after_reset(loading(&image), 300)
    ));

    let mut reloaded = Stimulus::new(Vec::<Vec<u8>>::new()).after_reset(loading(&image), 300);
    reloaded.table = Some((image, 0));
    assert!(!fails(&reloaded));
}

#[test]
fn an_image_does_not_depend_on_widths_or_or_bits() {
    let plain = loadable(CoreKind::Compressor, |_| {});
    let other = loadable(CoreKind::Compressor, |options| {
        (options.lanes, options.or_bits, options.block) = (8, true, Some(512));
    });
    assert_eq!(table_image(&plain), table_image(&other));
}
