//! Small cores stay small, and the flow copes with cores that have more ports than a package has pins.

use fanocore::{Coding, Core, CoreKind, CoreOptions, Table};
use fanocore_flow::{Device, Options, cells, synthesize};
use fanocore_testkit::skewed;

fn core(kind: CoreKind, or_bits: bool, lanes: usize) -> Core {
    let mut options = CoreOptions::default();
    let codes_bytes = matches!(kind, CoreKind::Encoder | CoreKind::Compressor);
    options.table = codes_bytes.then(|| Table::train(Coding::Huffman, &skewed(50_000, 1)));
    (options.or_bits, options.lanes) = (or_bits, lanes);
    Core::new(kind, options).unwrap()
}

/// The core, whether it has OR-bits, and its logic cells on HX8K with Yosys 0.23.
const RECORDED: [(CoreKind, bool, u32); 4] = [
    (CoreKind::Encoder, false, 204),
    (CoreKind::Compressor, false, 427),
    (CoreKind::Compressor, true, 841),
    (CoreKind::Decompressor, false, 1119),
];

#[test]
fn no_small_core_grows_by_more_than_a_tenth() {
    let grown = RECORDED
        .into_iter()
        .filter_map(|(kind, or_bits, recorded)| {
            let now =
                cells(&core(kind, or_bits, 1), Device::Hx8k).unwrap_or_else(|e| panic!("{e}"));
            let line = format!("{kind:?}, OR-bits {or_bits}: {now} cells; {recorded} are recorded");
            println!("{line}");
            (10 * now > 11 * recorded).then_some(line)
        });
    assert_eq!(grown.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_core_with_more_ports_than_pins_places_with_all_its_logic() {
    let wide = core(CoreKind::Encoder, false, 2);
    let mut options = Options::default();
    options.seeds = vec![1];
    let without_pins = synthesize(&wide, Device::Up5k, &options, |_| {}).unwrap();
    assert_eq!(without_pins.cells, cells(&wide, Device::Hx8k).unwrap());
}
